import { afterAll, beforeAll, expect, test } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { until } from '../support/until.ts';
import { endless, quick } from './specs.ts';
import {
  AWAY,
  button,
  expectSound,
  hasFocus,
  PHONE,
  press,
  REFUSED,
  region,
  rowOf,
  sees,
  topDialog,
  type,
  useBrowser,
} from './support.ts';

// These tests are one story, in order: a second host comes, works, fails and goes.

const { open, useApp } = useBrowser();
const world = useApp([endless('NAS1'), quick('SHARED')], { env: { MAX_PARALLEL_BURNINS: '1' } });
let bench;
beforeAll(async () => {
  bench = await startSimulatedHost({ drives: [endless('BENCH1'), endless('BENCH2'), quick('SHARED')] });
});
afterAll(() => bench?.close());

const visit = (path, options = {}) => open(world.app.url + path, { expected: [REFUSED, AWAY], ...options });
const entryOf = (page, id) => page.getByRole('listitem', { name: `Host ${id}` });
const serialsIn = (within) => within.locator('.cell-serial .mono').allTextContents();
const jobOf = async (serial) => (await world.app.http.read(`drives/${serial}`)).job;

async function expectNoWordOfHosts(page, views) {
  for (const [path, text] of Object.entries(views)) {
    await page.goto(world.app.url + path);
    await sees(page, text);
    expect(await page.locator('.host-section, .rack, td.host, select[aria-label=Host]').count(), path).toBe(0);
    expect(await page.locator('body').innerText(), path).not.toMatch(/\b(on|host) (default|bench)\b|hosts/i);
  }
}

test('with one host, no page has a heading, a column or a filter for it', async () => {
  const plan = [{ stage: 'surface_validate' }];
  await world.app.http.post('burnin/start', { drive_ids: ['NAS1'], confirm_serials: ['NAS1'], plan });
  const page = await visit('/');
  await expectNoWordOfHosts(page, {
    '/?drive=NAS1': 'Plots and report',
    '/jobs/1': 'Judged as',
    '/history': 'NAS1',
    '/audit': 'App started',
    '/settings': 'Add a host',
    '/?q=default': 'No drive matches',
  });
});

test('a second host is added with the steps of the first run, by keyboard, and never the same machine', async () => {
  const { ssh_public_key } = await world.app.http.read('settings');
  const page = await visit('/settings');
  await press(page, page.getByRole('link', { name: 'Add a host' }));
  await type(page, page.locator('[name=ssh_host]'), bench.env.SSH_HOST);
  await type(page, page.getByLabel('SSH port'), `${world.host.port}`);
  for (const [name, fault] of [
    ['my bench', 'Use up to 32 letters'],
    ['Default', 'That name is taken.'],
  ]) {
    await type(page, page.getByLabel('Name'), `${name}\n`);
    await sees(page, fault);
    expect(await hasFocus(page.getByLabel('Name'))).toBe(true);
  }
  await expectSound(page);
  await type(page, page.getByLabel('Name'), 'bench\n');
  expect(await page.getByLabel('Public key').inputValue()).toBe(ssh_public_key);
  await press(page, button(page, 'Test connection'));
  await sees(page, 'If its address has changed, change that host instead.');

  for (const _step of ['Login', 'Host']) await press(page, button(page, 'Back'));
  await type(page, page.getByLabel('SSH port'), `${bench.port}\n`);
  await page.getByRole('radio', { name: 'My own key' }).check();
  await page.getByLabel('Private key').fill(bench.env.SSH_KEY);
  await press(page, button(page, 'Test connection'));
  await sees(page, bench.fingerprint);
  await press(page, button(page, 'Trust this host and finish'));
  await sees(entryOf(page, 'bench'), '3 drives');
  await sees(page.locator('.connection'), '2 hosts');
  expect(await world.app.http.read('hosts/bench')).toMatchObject({
    ssh_key_set: true,
    ssh_host_key: bench.fingerprint,
  });
  expect(await world.app.http.read('settings')).toMatchObject({ ssh_public_key, ssh_port: world.host.port });
});

test('Settings tests and edits one host, and leaves the other as it is', async () => {
  const page = await visit('/settings', { viewport: PHONE });
  const entry = entryOf(page, 'bench');
  await button(entry, 'Test bench').click();
  await sees(entry, 'bench is ready.');
  await button(entry, 'Edit bench').click();
  expect(await button(entry, 'Generate a key').count()).toBe(0);
  await entry.getByLabel('Burn-ins at once').fill('61');
  await button(entry, 'Save').click();
  await sees(entry, 'Nothing was saved. Check: Burn-ins at once.');
  await expectSound(page);
  await entry.getByLabel('Burn-ins at once').fill('3');
  await button(entry, 'Save').click();
  await sees(entry, '3 at once');
  await sees(entryOf(page, 'default'), '1 at once');
});

test('drives are grouped by host, a shared one is locked, and a start says where it erases', async () => {
  const page = await visit('/');
  const [nas, second] = ['default', 'bench'].map((id) => region(page, `Host ${id}`));
  await sees(rowOf(page, 'SHARED'), /Unusable.*(default.*bench|bench.*default)/);
  expect([await serialsIn(nas), await serialsIn(second)]).toEqual([
    ['NAS1', 'SHARED'],
    ['BENCH1', 'BENCH2'],
  ]);
  await sees(second, '2 drives · 1 shared');
  await expectSound(page);

  await second.getByLabel('Select all on bench').check();
  await button(page, 'Burn in 2 drives').click();
  const dialog = topDialog(page);
  await sees(region(dialog, 'What will be erased'), 'On host bench');
  await sees(dialog, 'sdb on bench');
  for (const name of ['Choose other tests', 'Edit the stages']) await button(dialog, name).click();
  for (const name of ['Short self-test', 'Long self-test']) await button(dialog, `Remove ${name}`).click();
  // The only slot of the other host is taken, which holds up nothing here.
  expect(await dialog.locator('.expectation').innerText()).not.toContain('queue');
  await dialog.getByLabel('I have checked these 2 serials').check();
  await button(dialog, 'Erase and start').click();
  await sees(second, '2 running');

  await page.getByLabel('Search drives').fill('default');
  await expect.poll(() => serialsIn(page)).toEqual(['NAS1', 'SHARED']);
  expect(await second.count()).toBe(0);
  await region(page, 'Overview').getByRole('link', { name: 'bench' }).click();
  await sees(second, 'BENCH1');
});

test('the drawer keeps one shell for each host, as drives and tabs change', async () => {
  const page = await visit('/?drive=BENCH1&tab=terminal');
  const terminal = page.locator('.terminal-tab:not([hidden])');
  const opened = async () => (await world.app.http.read('audit?event=terminal_opened')).map(({ host_id }) => host_id);
  const show = async (serial) => {
    await rowOf(page, serial).getByText(serial).click();
    await page.getByRole('dialog', { name: serial }).waitFor();
  };
  await sees(terminal, 'root@simulated');
  await terminal.getByLabel('Terminal input').pressSequentially('echo half a li');

  await show('NAS1');
  await sees(terminal, 'Connected to default');
  await sees(terminal, 'root@simulated');
  expect(await terminal.innerText()).not.toContain('half');

  await page.getByRole('tab', { name: 'Events' }).click();
  await show('BENCH2');
  await page.getByRole('tab', { name: 'Terminal' }).click();
  await sees(terminal, 'Connected to bench');
  await terminal.getByLabel('Terminal input').pressSequentially('ne\n');
  await sees(terminal, /^half a line\s*$/);
  await page.keyboard.press('Escape');
  expect([await opened(), await terminal.isVisible()]).toEqual([['default', 'bench'], true]);
});

test('the terminal, the report, History and Audit name the host', async () => {
  const page = await visit('/?drive=BENCH1&tab=terminal');
  await sees(topDialog(page), 'sda on bench');
  await sees(topDialog(page), 'Connected to bench (127.0.0.1)');
  await sees(topDialog(page), 'root@simulated');

  await page.goto(`${world.app.url}/jobs/${(await jobOf('BENCH1')).id}`);
  await page.emulateMedia({ media: 'print' });
  await sees(page, 'sda on bench');
  await page.emulateMedia({ media: 'screen' });

  const hostsListed = async () => [...new Set(await page.locator('td.host').allTextContents())].filter(Boolean).sort();
  for (const path of ['/history', '/audit']) {
    await page.goto(world.app.url + path);
    await expect.poll(hostsListed).toEqual(['bench', 'default']);
    await page.getByLabel('Host').selectOption('bench');
    await expect.poll(hostsListed).toEqual(['bench']);
  }
  await sees(page.getByRole('table'), 'Terminal opened');
  await expectSound(page);
});

test("a host that is away is named and its drives are stale, and its changed key is reviewed as that host's", async () => {
  const page = await visit('/', { viewport: PHONE });
  await sees(page, 'BENCH1');
  bench.setNetwork('down');
  await sees(page.getByRole('alert'), 'Host bench has been away since');
  await sees(page.locator('.connection'), 'Away: bench');
  await expect.poll(() => serialsIn(page.locator('tr[data-stale]'))).toEqual(['BENCH1', 'BENCH2']);
  await rowOf(page, 'BENCH1').scrollIntoViewIfNeeded();
  await sees(rowOf(page, 'BENCH1'), 'Stale');
  await expectSound(page);

  await world.app.http.patch('hosts/bench', { ssh_host_key: `SHA256:${'A'.repeat(43)}` });
  bench.setNetwork('up');
  await button(page, 'Review the key of bench').click();
  await sees(topDialog(page), bench.fingerprint);
  await button(page, 'Trust this key').click();
  await sees(page.locator('.connection'), '2 hosts');
  await expect.poll(() => page.locator('[data-stale]').count()).toBe(0);
});

test('a job whose drive has moved says where it is, and is continued there', async () => {
  const { app, host } = world;
  await until(async () => (await jobOf('NAS1')).bytes_per_second);
  const page = await visit('/');
  host.pull('NAS1');
  bench.add(endless('NAS1'));
  const row = region(page, 'Host bench').locator('tr', { hasText: 'NAS1' });
  await sees(row.locator('.job-progress'), /\bbench\b/);
  await app.http.post('burnin/1/cancel');
  await button(row, 'Continue NAS1').click();
  await sees(topDialog(page), 'The drive has moved from host default to bench.');
  await sees(region(page, 'What will be erased'), 'On host bench');
  await page.getByLabel('Type the serial to confirm').fill('NAS1');
  await button(page, 'Erase and continue').click();
  await expect.poll(() => jobOf('NAS1')).toMatchObject({ host_id: 'bench', resume_job: 1 });
});

test("a rescue stays on its source's host, and says so", async () => {
  bench.add(quick('OLD', { data: { type: 'ext4', label: 'photos' } }));
  bench.add(quick('SPARE'));
  world.host.add(quick('ELSEWHERE'));
  const page = await visit('/');
  for (const serial of ['SPARE', 'ELSEWHERE']) await sees(rowOf(page, serial), 'Ready');
  await rowOf(page, 'Has data').getByText('OLD', { exact: true }).click();
  await button(page, "Rescue this drive's data").click();
  const dialog = topDialog(page);
  await sees(dialog, 'The target must be on bench');
  expect(await dialog.locator('.choice strong').allInnerTexts()).toEqual(['An image file', 'SPARE']);
  await dialog.getByRole('radio', { name: /^SPARE/ }).check();
  await dialog.getByLabel("Type the target's serial").fill('SPARE');
  await button(dialog, 'Overwrite the target and start').click();
  await sees(region(page, 'Result'), 'nothing is lost');
  await sees(region(page, 'Source and target'), /on bench/);
});

test('a busy host is not removed, and the host that is left needs no naming, whichever it is', async () => {
  const page = await visit('/settings');
  await button(page, 'Remove bench').click();
  await button(page, 'Remove it').click();
  await sees(topDialog(page).getByRole('alert'), "so it can't be removed");
  await button(page, 'Keep the host').click();

  await button(page, 'Remove default').click();
  await button(page, 'Remove it').click();
  await expect.poll(() => region(page, 'Host').getByLabel('SSH port').inputValue()).toBe(`${bench.port}`);
  await page.goto(world.app.url);
  await sees(rowOf(page, 'SHARED'), 'Ready');
  await expectNoWordOfHosts(page, { '/': 'BENCH1', '/history': 'BENCH1' });
  await page.goto(`${world.app.url}/jobs/1`);
  await sees(page, 'sda on default');
});
