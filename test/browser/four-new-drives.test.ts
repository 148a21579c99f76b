import { expect, test } from 'vitest';
import { endless } from './specs.ts';
import { button, expectSound, linesOf, rowOf, sees, topDialog, useBrowser } from './support.ts';

const SERIALS = ['NEW1', 'NEW2', 'NEW3', 'NEW4'];
const NOT_NEEDED = /hosts|add a host|\bdefault\b|\bplans?\b|policy|schedul|rescue/i;

const { open, useApp } = useBrowser();
const world = useApp(
  SERIALS.map((serial) => endless(serial)),
  { setUp: false },
);

test('one NAS and four new drives reach a running burn-in with no word of hosts, plans, schedules or rescue', async () => {
  const page = await open(world.app.url);
  async function meets(text) {
    await sees(page, text);
    expect(await page.locator('body').innerText(), `the screen with "${text}"`).not.toMatch(NOT_NEEDED);
  }

  await meets('SSH port');
  await page.locator('[name=ssh_host]').fill(world.host.env.SSH_HOST);
  await page.getByLabel('SSH port').fill(`${world.host.port}`);
  await button(page, 'Next').click();
  await button(page, 'Generate a key').click();
  await meets('Public key');
  world.host.authorize(await page.getByLabel('Public key').inputValue());
  await button(page, 'Test connection').click();
  await meets('is ready.');
  await button(page, 'Trust this host and finish').click();
  await meets('4 drives ready');

  await page.getByLabel('Select all').check();
  await button(page, 'Burn in 4 drives').click();
  await meets('will be erased');
  expect(await linesOf(topDialog(page).getByRole('list', { name: 'Tests' }))).toEqual([
    expect.stringMatching(/^Short self-test/),
    expect.stringMatching(/^Long self-test/),
    expect.stringMatching(/^Surface scan Erases/),
  ]);
  await sees(topDialog(page), '2 at a time. Settings can raise that.');
  await expectSound(page);
  await page.getByLabel('I have checked these 4 serials').check();
  await button(page, 'Erase and start').click();
  await meets(/Surface scan · /);
  await button(page, 'Under way 4').waitFor();

  await button(rowOf(page, 'NEW1'), /^sda/).click();
  await meets('Standard burn-in');
});
