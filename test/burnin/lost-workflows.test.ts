import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, repeatedSegments } from './proof.ts';
import { ENDLESS, FAST, LONG, SEGMENT, SHORT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const stranded = (drive) => drive.reaches(({ state, needs_resume }) => state === 'interrupted' && needs_resume);
const loseDatabase = () => rmSync(join(rig.app.dataDir, 'temporal.db'));

/** The step that was under way ends, and no other begins. */
async function expectNoFurtherSegment(drive) {
  const [{ STEP }] = drive.steps();
  drive.release();
  await until(() => drive.steps().length === 0);
  await rig.polls(10);
  expect(Math.max(...drive.writes().map(({ step }) => step))).toBe(STEP);
}

/** A signal that no worker can decode fails every workflow task from then on. */
const poison = (drive) =>
  rig.client().workflowService.signalWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId: `burnin-${drive.id}` },
    signalName: 'progress',
    input: { payloads: [{ metadata: { encoding: Buffer.from('rot13') } }] },
  });

test.each([
  ['namespace', { TEMPORAL_NAMESPACE: 'other' }, /can't be found in Temporal's namespace other/],
  ['task queue', { TEMPORAL_TASK_QUEUE: 'other' }, /on the task queue burnin, and the app on other/],
])('on the wrong %s a job waits, alerts once, and goes on by itself afterwards', async (_, wrong, cause) => {
  const drive = rig.add();
  await drive.startHeld(FAST);
  await rig.restart(wrong);
  expect((await stranded(drive)).status_text).toMatch(cause);
  expect((await drive.alert('job_interrupted')).error_text).toMatch(cause);
  expect(await drive.pause()).toMatchObject({ status: 409, body: { error: { code: 'job_interrupted' } } });
  await rig.restart(wrong);
  await expectNoFurtherSegment(drive);

  await rig.restart();
  await expectProvenPass(drive);
  await drive.alert('burnin_passed');
  expect([repeatedSegments(drive), drive.alerts('job_interrupted').length]).toEqual([[], 1]);
  expect(await drive.events()).toEqual(['job_started', 'job_interrupted', 'job_resumed', 'job_passed']);
});

test('on an empty server, jobs of each kind wait for a resume, and a failed drive gets its quarantine back', async () => {
  await rig.set({ max_parallel_burnins: 1 });
  const [failed, scanning, queued, lone] = [rig.add({ smart: { pending: 8 } }), rig.add(), rig.add(), rig.add(ENDLESS)];
  await failed.run(SHORT);
  const { run_id } = await scanning.startHeld(FAST);
  await queued.start(FAST);
  await lone.startSelfTest('long');
  await lone.testing();
  await rig.restart({}, loseDatabase);
  for (const drive of [scanning, queued, lone]) await stranded(drive);
  await expectNoFurtherSegment(scanning);

  // The job is not given up for another start.
  const another = await scanning.startWorkflow(FAST);
  await expect(another.result()).rejects.toMatchObject({ cause: { type: 'ALREADY RUNNING', message: /Resume it/ } });
  await stranded(scanning);

  lone.sim.smart.temperature_c = 70;
  await lone.alert('drive_too_hot');
  lone.sim.smart.temperature_c = 35;

  expect((await queued.resume()).body).toMatchObject({ state: 'queued', needs_resume: false });
  await Promise.all([scanning.resume(), scanning.resume(), lone.resume()]);
  const job = await expectProvenPass(scanning);
  expect(await scanning.workflow().result()).toMatchObject({ state: 'passed', job_id: job.id });
  expect(job).toMatchObject({
    run_id,
    temporal_url: expect.stringContaining((await scanning.workflow().describe()).runId),
  });
  expect(repeatedSegments(scanning)).toEqual([]);
  await expectProvenPass(queued);
  lone.sim.selfTests.end('passed');
  expect([(await lone.ended()).state, lone.sim.selfTests.started]).toEqual(['passed', ['long']]);

  await failed.workflow().signal('reset');
  await until(async () => !(await rig.app.http.read(`drives/${failed.id}`)).needs_reset);
  await rig.set({ max_parallel_burnins: 60 });
});

test('a job that was resumed in the wrong namespace goes on under its old workflow, which was still queued', async () => {
  await rig.set({ max_parallel_burnins: 1 });
  const [ahead, drive] = [rig.add(), rig.add()];
  await ahead.startHeld(FAST);
  await drive.start({ run_long: false, surface_mode: 'fast' });
  await until(async () => (await drive.workflow().fetchHistory()).events.length > 15);
  await rig.restart({ TEMPORAL_NAMESPACE: 'other' });
  await stranded(drive);
  await ahead.cancel();
  drive.holdAt(6 * SEGMENT);
  await drive.resume();
  await drive.held();
  await rig.restart();
  drive.release();
  await expectProvenPass(drive);
  expect([repeatedSegments(drive), drive.sim.selfTests.started]).toEqual([[], ['short']]);
  expect(await ahead.workflow().result()).toMatchObject({ state: 'cancelled' });
  await rig.set({ max_parallel_burnins: 60 });
});

test('after a change of the task queue, one job is resumed, and another is cancelled and continued', async () => {
  const [resumed, continued] = [rig.add(), rig.add()];
  await resumed.startHeld(FAST);
  const { id } = await continued.startHeld(FAST);
  await rig.restart({ TEMPORAL_TASK_QUEUE: 'other' });
  for (const drive of [resumed, continued]) await stranded(drive);
  await resumed.resume();
  await continued.cancel();
  await continued.start({ resume_job: id });
  for (const drive of [resumed, continued]) {
    drive.release();
    await expectProvenPass(drive);
  }
  await rig.restart();
});

test('a start whose reply is lost is reported as failed, writes nothing, and can be made again', async () => {
  const [first, lost] = [rig.add(), rig.add()];
  const { workflow } = rig.client();
  const start = workflow.start.bind(workflow);
  const loseReplies = () =>
    vi.spyOn(workflow, 'start').mockImplementation(async (type, options) => {
      const handle = await start(type, options);
      if (options.workflowId === `burnin-${lost.id}`) throw new Error('Deadline exceeded');
      return handle;
    });

  const both = [first.id, lost.id];
  const losing = loseReplies();
  const reply = await first.request({ ...FAST, drive_ids: both, confirm_serials: both });
  expect(reply).toMatchObject({
    status: 503,
    body: { error: { message: expect.stringMatching('Nothing was started') } },
  });
  await expect(lost.workflow().result()).rejects.toMatchObject({ cause: { type: 'NOT CONFIRMED' } });
  expect(await first.workflow().result()).toMatchObject({ state: 'cancelled' });
  expect([first.writes(), lost.writes(), await lost.jobs()]).toEqual([[], [], []]);

  const again = lost.request(FAST).finally(() => losing.mockRestore());
  expect((await again).status).toBe(503);
  await lost.start(FAST);
  await expectProvenPass(lost);
  expect(await lost.jobs()).toHaveLength(1);
});

// These move the calendar, so they come last.
const outwait = (drive) =>
  until(
    async () => {
      skipTime(60_000);
      return (await drive.job()).needs_resume && drive.job();
    },
    { interval: 1000 },
  );

test('a job whose workflow task keeps failing is held with the cause, and goes on when it is resumed', async () => {
  const [scanning, testing] = [rig.add(), rig.add(ENDLESS)];
  await scanning.startHeld(FAST);
  await testing.start(LONG);
  await testing.testing();
  await Promise.all([poison(scanning), poison(testing)]);
  expect(await outwait(scanning)).toMatchObject({
    state: 'interrupted',
    status_text: expect.stringMatching(/keeps failing.*rot13/),
  });
  await scanning.alert('job_interrupted');
  await expectNoFurtherSegment(scanning);

  await outwait(testing);
  testing.sim.smart.temperature_c = 70;
  await until(() => !testing.sim.selfTests.running);
  await testing.cancel();

  await scanning.resume();
  await expectProvenPass(scanning);
  expect(repeatedSegments(scanning)).toEqual([]);
  expect((await testing.job()).state).toBe('cancelled');

  // The stuck workflow doesn't keep the drive from its next job.
  const stuck = rig.client().workflow.getHandle(`burnin-${testing.id}`, (await testing.job()).run_id);
  testing.sim.smart.temperature_c = 35;
  await testing.start(LONG);
  expect((await stuck.describe()).status.name).toBe('TERMINATED');
  await testing.cancel();
});

test('a job that Temporal gives no work is held, and goes on when it gets some', async () => {
  const drive = rig.add();
  await drive.startHeld(FAST);
  const activity = { namespace: 'default', execution: { workflowId: `burnin-${drive.id}` }, type: 'surfaceScan' };
  await rig.client().workflowService.pauseActivity(activity);
  await rig.restart();
  expect((await outwait(drive)).status_text).toMatch('Temporal has given it no work');
  drive.release();
  await rig.client().workflowService.unpauseActivity(activity);
  await expectProvenPass(drive);
});
