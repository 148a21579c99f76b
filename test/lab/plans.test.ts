import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, startLabApp } from '../virtual-host/app.ts';
import { asRoot, scanProcesses, setSmart, traffic } from '../virtual-host/lab.ts';

const READ = { stage: 'surface_read' };
const CONVEYANCE = { stage: 'conveyance_smart' };
let app;

beforeAll(async () => {
  app = await startLabApp();
});
afterAll(() => app?.close());

const statesOf = ({ stages }) => stages.slice(1, -1).map(({ state }) => state);

async function unconfirmed(serial, plan) {
  await app.reset(serial);
  const before = await traffic(serial);
  const job = await app.burnIn(serial, { plan, confirm_serials: [] });
  const after = await traffic(serial);
  return { job, read: after.read - before.read, written: after.written - before.written };
}

test.concurrent.for(['LAB-ZFS', 'LAB-LVM', 'LAB-ODD', 'LAB-4KN'])(
  '%s is read twice from the drive itself, and not written to',
  async (serial, { expect }) => {
    const { job, read, written } = await unconfirmed(serial, [READ, READ]);
    expect(job).toMatchObject({ state: 'passed', writes: false });
    expect(read).toBeGreaterThanOrEqual(2 * job.size_bytes);
    // A pool writes to its drives by itself.
    if (serial !== 'LAB-ZFS') expect(written).toBe(0);
  },
);

test.concurrent('LAB-BAD fails its read, with its blocks listed', async ({ expect }) => {
  const { job, written } = await unconfirmed('LAB-BAD', [READ]);
  expect(job).toMatchObject({ failure_reason: 'SURFACE READ', bad_block_offsets: [300_000 * 512, 300_008 * 512] });
  expect(written).toBe(0);
  await app.reset('LAB-BAD');
});

test.concurrent('the end of 20 TB is read, and all of it is sought', async ({ expect }) => {
  const from_byte = 20_000_588_955_648 - 2 ** 25;
  const { job, written } = await unconfirmed('LAB-20TB', [
    { ...READ, from_byte },
    { stage: 'seek_stress', minutes: 0.05 },
  ]);
  expect([job.state, written]).toEqual(['passed', 0]);
  expect(await app.http.read(`burnin/${job.id}/mapfile`)).toContain(
    `0x${from_byte.toString(16).toUpperCase()}  0x02000000  +`,
  );
  const { seconds, reads, mean_latency_ms, max_latency_ms } = job.stages[2].seeks;
  expect([seconds >= 3, reads > 0, max_latency_ms >= mean_latency_ms]).toEqual([true, true, true]);
});

test.concurrent('a conveyance test is skipped, passed and failed', async ({ expect, onTestFinished }) => {
  onTestFinished(() => setSmart('LAB-SLOW', { conveyance: 0, 'conveyance-status': 0 }));
  onTestFinished(() => asRoot('rm /var/lib/firmware/LAB-SLOW.log').then(() => app.reset('LAB-SLOW')));
  expect(statesOf((await unconfirmed('LAB-SLOW', [CONVEYANCE])).job)).toEqual(['skipped']);
  await setSmart('LAB-SLOW', { conveyance: 1 });
  expect(statesOf((await unconfirmed('LAB-SLOW', [CONVEYANCE, CONVEYANCE])).job)).toEqual(['passed', 'passed']);
  await setSmart('LAB-SLOW', { 'conveyance-status': 7 });
  const { job } = await unconfirmed('LAB-SLOW', [CONVEYANCE]);
  expect(job).toMatchObject({ state: 'failed', failure_reason: 'CONVEYANCE SMART' });
  expect(job.smart_after.self_test_log.filter(({ conveyance }) => conveyance)).toHaveLength(3);
});

test('a mounted drive is open only for reading, shows its progress, and is let go at a cancel', async () => {
  const id = await app.begin('LAB-MOUNTED', { plan: [{ stage: 'seek_stress' }], confirm_serials: [] });
  const { devname } = await app.jobWhen(id, ({ stages }) => stages[1].percent > 0);
  const opens = `find /proc/[0-9]*/fd -lname /dev/${devname} -printf '%M\\n' 2>/dev/null | sort -u`;
  expect(await asRoot(opens)).toBe('lr-x------');
  await app.cancel(id);
  await eventually(async () => (await scanProcesses()) === '');
  expect(await asRoot(opens)).toBe('');
});
