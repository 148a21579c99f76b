import { expect, test } from 'vitest';
import { jobAlert } from '../../src/domain/alerts/alert.ts';
import { addJob, endJob, listed, saveSmart, TOKENS } from '../api/support.ts';
import { letters, seedScan } from './seed.ts';
import { button, expectSound, logIn, PHONE, region, rowOf, sees, useBrowser } from './support.ts';

const { open, serve } = useBrowser();

/** Stand-ins for hosts, each with its count of `drives`, its `slots` and what is special about its status. */
async function serveRack(wanted, options = {}) {
  const now = new Date().toISOString();
  const up = { state: 'up', error: null, since: now, last_polled_at: now, changed_host_key: null };
  const hosts = Object.entries(wanted).map(([id, { drives = 0, slots = 2, ...status }]) => ({
    id,
    drives: Array.from({ length: drives }, (_, at) =>
      listed(`${id}${at}`.toUpperCase(), { devname: `sd${letters(at)}` }),
    ),
    settings: {
      current: () => ({ ...api.settings.current(), ssh_host: `${id}.example`, max_parallel_burnins: slots }),
    },
    status: () => ({ ...up, ...status }),
  }));
  const require = (id) => hosts.find((host) => host.id === id);
  const api = await serve({ hosts: { list: () => hosts, inUse: () => hosts, require }, ...options });
  for (const { id, drives } of hosts) {
    api.store.sightings.save(id, drives);
    for (const drive of drives) saveSmart(api.store, drive.id);
  }
  return { ...api, drivesOf: (id) => require(id).drives };
}

test("each host's queue drains into its own slots", async () => {
  const { url, store, drivesOf } = await serveRack({
    default: { drives: 3, slots: 1 },
    bench: { drives: 3, slots: 2 },
  });
  for (const host_id of ['default', 'bench']) {
    const [first, second] = drivesOf(host_id);
    seedScan(store, first, 90, { host_id });
    addJob(store, second.id, { host_id, stages: ['long_smart'] });
  }
  const page = await open(url);
  // The scans end in 10 h, and a long self-test takes 15 h. Only that on the host with one slot has to wait.
  await sees(region(page, 'Overview'), '1 d 1 h');
  await button(page, 'Burn in BENCH2').click();
  await sees(page, 'with the queue on bench: 2 at a time');
});

test('an alert names its host, and a drive that goes leaves the rest as they are', async () => {
  const { url, store, drivesOf } = await serveRack({ default: { drives: 1 }, bench: { drives: 2 } });
  const page = await open(url);
  await sees(page, 'BENCH1');
  store.sightings.save('bench', drivesOf('bench').slice(0, 1));
  await expect.poll(() => page.locator('.cell-serial .mono').allTextContents()).toEqual(['DEFAULT0', 'BENCH0']);
  store.alerts.raise(jobAlert('burnin_failed', endJob(store, addJob(store, 'BENCH0', { host_id: 'bench' }), 'failed')));
  await sees(page, 'Burn-in failed: BENCH0 on bench');
  await sees(rowOf(page, 'BENCH0'), 'Failed');
});

test('a rack that is mostly away fits a phone, and a reader can change no host', async () => {
  const down = { state: 'down', error: 'It refused the connection.' };
  const longest = 'x'.repeat(32);
  const { url } = await serveRack(
    { default: { drives: 25 }, a: { drives: 24, ...down }, b: down, [longest]: down, empty: {} },
    { environment: TOKENS },
  );
  const page = await open(url, { viewport: PHONE });
  await logIn(page, TOKENS.readonly_token);
  await sees(page.getByRole('alert'), `3 hosts are away: a, b, ${longest}.`);
  expect(await page.locator('.dense .bay').count()).toBe(49);
  await sees(region(page, 'Host b'), 'Its drives appear once it answers.');
  await sees(region(page, 'Host empty'), 'It has no drives.');
  await expectSound(page);

  await region(page, 'Host b').getByRole('link', { name: 'Check its settings' }).click();
  await sees(page.getByRole('listitem', { name: 'Host b' }), 'SSH_HOST');
  expect(
    await page
      .locator('main')
      .getByText(/^(Add a host|Edit|Remove|Test|Save)$/)
      .count(),
  ).toBe(0);
  await expectSound(page);
});
