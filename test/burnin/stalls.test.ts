import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass } from './proof.ts';
import { ENDLESS, FAST, LONG, MIB, SEGMENT, skipTime, useRig } from './rig.ts';

const LIMIT_MS = 3600;
const rig = useRig({ STUCK_JOB_HOURS: `${LIMIT_MS / 3_600_000}` });
const STALLED = { state: 'unknown', failure_reason: 'STALLED' };
const estimating = (seconds) => ({ self_test_minutes: { short: seconds / 60, extended: seconds / 60 } });
const msBetween = (from, to) => Date.parse(to) - Date.parse(from);

/** Returns once more than the stuck limit has gone by. */
function outlastTheLimit() {
  const began = performance.now();
  return until(() => performance.now() - began > 1.5 * LIMIT_MS);
}

describe.concurrent('a stall', () => {
  test('is a scan that stands still, and its writer is stopped', async () => {
    const drive = rig.add();
    await drive.startHeld();
    const job = await drive.ended();
    expect(job).toMatchObject({ ...STALLED, error_text: expect.stringMatching(/No progress.*segment 4 of 8/) });
    expect(drive.steps()).toEqual([]);
  });

  test("is a self-test that sits at 10% left past the drive's estimate, whatever older passes the log has", async () => {
    const drive = rig.add(estimating(8));
    drive.sim.selfTests.log = [{ type: 'long', result: 'passed', hours: 3 }];
    drive.sim.selfTests.stalled = true;
    const job = await drive.run(LONG);
    expect(job).toMatchObject(STALLED);
    expect(msBetween(job.stages[1].started_at, job.finished_at)).toBeGreaterThan(8000);
    await until(() => !drive.sim.selfTests.running);
  });

  test('is a SAS self-test that shows no progress only after twice its estimate', async () => {
    // Six seconds' reading, at the speed that is assumed.
    const drive = rig.add({ kind: 'scsi', self_test_progress: false, size_bytes: 6 * 180e6 });
    drive.sim.selfTests.stalled = true;
    const job = await drive.run(LONG);
    expect(job).toMatchObject({ ...STALLED, error_text: expect.stringMatching('No progress for 12 s') });
    expect(msBetween(job.stages[1].started_at, job.finished_at)).toBeGreaterThan(12_000);
  });

  test('is not a self-test that runs far past its estimate, but moves', async () => {
    const drive = rig.add({ ...estimating(1), self_test_seconds: { long: 8 } });
    expect(await drive.run(LONG)).toMatchObject({ state: 'passed', warnings: [] });
  });

  test('is not a self-test that covers old ground after a pause for heat', async () => {
    const drive = rig.add({ ...estimating(1), self_test_seconds: { long: 8 } });
    const { selfTests, smart } = drive.sim;
    await drive.start(LONG);
    await drive.reaches(() => selfTests.running?.done > 0.7);
    selfTests.stalled = true;
    smart.temperature_c = 60;
    await drive.reaches('paused');
    selfTests.stalled = false;
    smart.temperature_c = 40;
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
  });

  test('is a drive that gets too hot before it finishes a step, over and over', async () => {
    const drive = rig.add();
    await drive.startHeld();
    const job = await drive.reaches(({ state, finished_at }) => {
      drive.sim.smart.temperature_c = state === 'paused' ? 40 : 60;
      return finished_at;
    });
    expect(job).toMatchObject({ ...STALLED, error_text: expect.stringMatching(/segment 4 of 8.*cooling/) });
  });

  test('is not a segment that takes longer than the limit, but moves', async () => {
    const slow_region = { from: 0, to: SEGMENT, share: 1.7e-4 };
    const drive = rig.add({ slow_region });
    await drive.start(FAST);
    const job = await expectProvenPass(drive);
    expect(msBetween(job.started_at, job.finished_at)).toBeGreaterThan(2 * LIMIT_MS);
  });

  test('is not a pause for heat', async () => {
    const drive = rig.add({ smart: { temperature_c: 60 } });
    await drive.start(FAST);
    await drive.reaches('paused');
    await outlastTheLimit();
    drive.sim.smart.temperature_c = 40;
    await expectProvenPass(drive);
  });

  test('a drive that stays away is DRIVE MISSING', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    await drive.testing();
    rig.host.pull(drive.serial);
    expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE MISSING' });
  });

  test('a drive that gets a twin waits, says why, and is then DRIVE UNUSABLE', async () => {
    const drive = rig.add({ wwn: '0x5000000000000001' });
    await drive.startHeld();
    const twin = rig.add({ serial: drive.serial, wwn: '0x5000000000000002' });
    const why = expect.stringMatching(/^sd\w+ and sd\w+ show the same serial/);
    expect(await drive.reaches('interrupted')).toMatchObject({ status_text: why });
    drive.release();
    expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE UNUSABLE', error_text: why });
    expect(twin.writes()).toEqual([]);
  });
});

test('time in the queue, with the host down, or with the app off does not count', async () => {
  await rig.set({ max_parallel_burnins: 1 });
  const [scanned, queued] = [rig.add(), rig.add()];
  await scanned.startHeld();
  rig.host.setNetwork('down');
  await scanned.reaches('interrupted');
  await outlastTheLimit();
  // From here it creeps, so that no slow machine can make a true stall of it.
  scanned.sim.spec.bytes_per_second = 2 * MIB;
  scanned.release();
  rig.host.setNetwork('up');
  await scanned.reaches('running');
  await queued.start(FAST);

  await rig.app.stop();
  scanned.sim.stalled = true;
  await outlastTheLimit();
  skipTime(7 * 24 * 3_600_000);
  await rig.app.start();
  const readings = async () => (await scanned.read('samples')).length;
  const before = await readings();
  await until(async () => (await readings()) > before);
  scanned.sim.spec.bytes_per_second = 1e10;
  scanned.release();
  await Promise.all([scanned, queued].map(expectProvenPass));
});
