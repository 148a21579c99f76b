import { describe, expect, test } from 'vitest';
import { cutPowerAfterStep } from '../support/power-cut.ts';
import { until } from '../support/until.ts';
import { expectProvenPass, heldSegment, repeatedSegments, stagesOf } from './proof.ts';
import { ENDLESS, FAST, LONG, MODES, SCAN, SEGMENT, SHORT, useRig } from './rig.ts';

const rig = useRig();

/** A job that was cancelled in the middle of its scan's first pass. */
async function cancelled(options, spec = {}) {
  const drive = rig.add(spec);
  const { id } = await drive.startHeld(options);
  await drive.cancel();
  drive.release();
  return { drive, resume_job: id };
}
const refusalOf = async (drive, options) => {
  const { status, body } = await drive.request(options);
  expect(status).toBe(409);
  return body.error.drives[0];
};

describe.concurrent('an ended job', () => {
  test.each(MODES)('goes on as a new one, in the %s mode, with its options and its work', async (surface_mode) => {
    const { drive, resume_job } = await cancelled({ surface_mode, policy: 'used', operator: 'first' });
    const earlier = await drive.job();
    expect(earlier).toMatchObject({ can_continue: true, continued_by: null });
    drive.sim.smart.hours += 5;
    await drive.start({ resume_job, run_surface: false, policy: 'new', operator: 'second' });

    const job = await expectProvenPass(drive);
    expect(job).toMatchObject({ surface_mode, policy: 'used', operator: 'second', resume_job, warnings: [] });
    expect(job.smart_before).toEqual(earlier.smart_before);
    expect(job.stages.slice(1, 3)).toEqual(earlier.stages.slice(1, 3));
    expect(job.earlier_jobs).toMatchObject([{ id: resume_job, state: 'cancelled', operator: 'first' }]);
    expect([repeatedSegments(drive), drive.sim.selfTests.started]).toEqual([
      heldSegment(surface_mode),
      ['short', 'long'],
    ]);
    expect((await drive.read('surface')).segments.filter(({ verified }) => verified)).toHaveLength(8);
    expect(await rig.app.http.read(`burnin/${resume_job}`)).toMatchObject({
      state: 'cancelled',
      can_continue: false,
      continued_by: job.id,
    });
  });

  test('is continued by a workflow too, and again after that', async () => {
    const drive = rig.add();
    const first = await drive.startHeld();
    await drive.workflow().terminate();
    expect(await drive.ended()).toMatchObject({ state: 'unknown' });
    drive.release();
    drive.holdAt(6 * SEGMENT);
    await drive.startWorkflow({ resume_job: first.id });
    await until(async () => (await drive.jobs()).length === 2);
    const second = await drive.held();
    await drive.cancel();
    drive.release();
    expect((await refusalOf(drive, { resume_job: first.id })).message).toMatch(`Continue job ${second.id}`);
    await drive.start({ resume_job: second.id });
    expect((await expectProvenPass(drive)).earlier_jobs).toMatchObject([{ id: first.id }, { id: second.id }]);
    expect(repeatedSegments(drive)).toEqual([3 * SEGMENT, 6 * SEGMENT]);
  });

  test('keeps its baseline, so a counter that grew between the two jobs fails the drive', async () => {
    const { drive, resume_job } = await cancelled({ ...FAST, policy: 'used' }, { smart: { reallocated: 4 } });
    drive.sim.smart.reallocated = 12;
    expect(await drive.run({ resume_job })).toMatchObject({ state: 'failed', failure_reason: 'REALLOCATED SECTORS' });
  });

  test('gives no consent: the serial is confirmed again', async () => {
    const { drive, resume_job } = await cancelled(FAST);
    const writes = drive.writes().length;
    expect(await refusalOf(drive, { resume_job, confirm_serials: [] })).toMatchObject({ reason: 'NOT CONFIRMED' });
    // The cancelled job's workflow holds the id for a moment longer.
    const unconfirmed = await until(() =>
      drive.startWorkflow({ resume_job, confirm_serial: undefined, run_surface: false }),
    );
    await expect(unconfirmed.result()).rejects.toMatchObject({ cause: { type: 'NOT CONFIRMED' } });
    expect(drive.writes()).toHaveLength(writes);
    await drive.start({ resume_job });
    await expectProvenPass(drive);
  });

  test.each(MODES)('gives no consent: new data needs a new one, and the %s pass begins again', async (surface_mode) => {
    const options = { ...SCAN, surface_mode, erase_existing_data: true };
    const { drive, resume_job } = await cancelled(options, { data: { type: 'ntfs', label: 'old' } });
    drive.sim.putData();
    expect(await refusalOf(drive, { resume_job })).toMatchObject({ reason: 'DRIVE HAS DATA' });
    await drive.start({ resume_job, erase_existing_data: true });
    expect((await expectProvenPass(drive)).warnings).toEqual([]);
    expect([drive.sim.data, repeatedSegments(drive)]).toEqual([null, [0, 1, 2, 3].map((index) => index * SEGMENT)]);
  });

  test.each(MODES)('gives no consent: nor does data with no signature go, in the %s mode', async (surface_mode) => {
    const { drive, resume_job } = await cancelled({ ...SCAN, surface_mode });
    drive.sim.putRawData();
    const refused = await drive.run({ resume_job });
    expect(refused).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
    expect(drive.writes().filter(({ raw }) => raw)).toEqual([]);
    await drive.start({ resume_job: refused.id, erase_existing_data: true });
    expect((await expectProvenPass(drive)).warnings).toEqual([]);
    expect(repeatedSegments(drive)).toEqual(expect.arrayContaining([0, SEGMENT, 2 * SEGMENT]));
  });

  test('that wrote nothing needs no serial, and runs only the test that it had not passed', async () => {
    const drive = rig.add({ self_test_seconds: { short: 0.2, long: 3600 } });
    await drive.start({ run_surface: false });
    const { id } = await drive.reaches(() => drive.sim.selfTests.running?.type === 'long');
    await drive.cancel();
    drive.sim.selfTests.seconds.long = 0.2;
    const job = await drive.run({ resume_job: id, confirm_serials: [] });
    expect(stagesOf(job)).toEqual(['precheck passed', 'short_smart passed', 'long_smart passed', 'final_check passed']);
    expect([drive.sim.selfTests.started, drive.writes()]).toEqual([['short', 'long', 'long'], []]);
  });

  test('can be continued after a later job that wrote nothing, and not after one that wrote', async () => {
    const { drive, resume_job } = await cancelled(FAST);
    await drive.run(SHORT);
    expect(await rig.app.http.read(`burnin/${resume_job}`)).toMatchObject({ can_continue: true });
    const { id } = await drive.startHeld(FAST);
    await drive.cancel();
    expect(await refusalOf(drive, { resume_job })).toMatchObject({
      reason: 'CANNOT CONTINUE',
      message: expect.stringMatching(`job ${id} has written to the drive since`),
    });
  });

  test("can't be continued past a failure, though the drive was reset", async () => {
    const { drive, resume_job } = await cancelled(FAST, { self_test_results: { long: ['failed'] } });
    const failure = await drive.run(LONG);
    await rig.app.http.post(`drives/${drive.id}/reset`);
    expect((await refusalOf(drive, { resume_job })).message).toMatch('has failed since');
    expect((await refusalOf(drive, { resume_job: failure.id })).message).toMatch('has a verdict');
  });

  test('must be a burn-in of the one drive that is started', async () => {
    const [{ drive, resume_job }, other] = [await cancelled(FAST), rig.add(ENDLESS)];
    expect((await refusalOf(other, { resume_job })).message).toMatch(`is of the drive ${drive.id}`);
    expect((await refusalOf(other, { resume_job: 99_999 })).message).toMatch('There is no burn-in 99999');
    expect((await drive.request({ resume_job, drive_ids: [drive.id, other.id] })).status).toBe(400);
    await expect((await other.startWorkflow({ resume_job })).result()).rejects.toMatchObject({
      cause: { type: 'CANNOT CONTINUE' },
    });
    expect([other.writes(), await other.jobs()]).toEqual([[], []]);
  });
});

test('the bad blocks of both jobs count together', async () => {
  await rig.set({ bad_block_threshold: 1 });
  const flaws = [1, 6].map((index) => ({ offset: index * SEGMENT + 8192, kind: 'unreadable' }));
  const { drive, resume_job } = await cancelled(SCAN, { flaws });
  expect((await drive.job()).bad_blocks).toBe(1);
  expect(await drive.run({ resume_job })).toMatchObject({ failure_reason: 'SURFACE VALIDATE', bad_blocks: 2 });
});

test('consent to erase is used up by a step whose log a power cut took, so data that came since stays', async () => {
  const { drive, resume_job } = await cancelled(SCAN);
  const cut = cutPowerAfterStep(rig.host, /^LISTS=.*MARKS/, () => drive.sim.putRawData());
  await Promise.all([cut, drive.start({ resume_job, erase_existing_data: true })]);
  expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
  expect(drive.writes().filter(({ raw }) => raw)).toEqual([]);
});
