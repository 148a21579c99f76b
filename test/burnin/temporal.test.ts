import { randomUUID } from 'node:crypto';
import { defaultPayloadConverter } from '@temporalio/common';
import { describe, expect, test } from 'vitest';
import { LIVE_KEY } from '../../src/domain/job/workflow-contract.ts';
import { until } from '../support/until.ts';
import { expectProvenPass, repeatedSegments } from './proof.ts';
import { ENDLESS, FAST, LONG, SCAN, SEGMENT, SHORT, useRig } from './rig.ts';

const rig = useRig();
const FAILING = { self_test_results: { short: ['failed', 'passed'] } };

const pendingActivity = async (drive) => (await drive.workflow().describe()).raw.pendingActivities[0];
const shownJob = async ({ serial }) => (await rig.app.http.read(`drives/${serial}`)).job;
const quarantined = (drive) => until(async () => (await drive.workflow().describe()).type === 'quarantine');

/** As `temporal workflow reset` does. It goes back to the first workflow task, or to the last before an activity. */
async function rewind(drive, runId, activity) {
  const { events } = await rig.client().workflow.getHandle(`burnin-${drive.serial}`, runId).fetchHistory();
  const { workflowTaskCompletedEventId } = events
    .map((event) => event.activityTaskScheduledEventAttributes)
    .find((scheduled) => scheduled?.activityType.name === activity);
  await rig.client().workflowService.resetWorkflowExecution({
    namespace: 'default',
    workflowExecution: { workflowId: `burnin-${drive.serial}`, runId },
    workflowTaskFinishEventId: workflowTaskCompletedEventId,
    requestId: randomUUID(),
    // Without the signals that came later, such as a cancel.
    resetReapplyExcludeTypes: [1],
  });
}

describe.concurrent('a run in Temporal', () => {
  test('is started, queried and cancelled from the CLI, and shows on the dashboard', async () => {
    const drive = rig.add();
    const cli = async (verb, ...more) => {
      const id = `burnin-${drive.serial}`;
      const { code, stdout, stderr } = await rig.app.burnin(['temporal', 'workflow', verb, '-w', id, ...more]);
      expect(code, stderr).toBe(0);
      return stdout;
    };
    const input = JSON.stringify({ drive_id: drive.serial, confirm_serial: drive.serial, operator: 'me', ...SCAN });
    drive.holdAt(3 * SEGMENT);
    await cli('start', '--task-queue', 'burnin', '--type', 'burnIn', '--input', input);
    await drive.held();
    expect(await shownJob(drive)).toMatchObject({ operator: 'me', state: 'running' });
    expect(await cli('query', '--name', 'status')).toMatch('"stage_name":"surface_validate"');
    await cli('signal', '--name', 'cancel');
    expect(await drive.ended()).toMatchObject({ state: 'cancelled' });
    expect(drive.steps()).toEqual([]);
  });

  test('shows its state in the query and the search attributes, and its progress in the heartbeat', async () => {
    const drive = rig.add({ smart: { temperature_c: 40 } });
    const { id } = await drive.startHeld();
    const attributes = async () => (await drive.workflow().describe()).searchAttributes;
    const status = await until(async () => {
      const answer = await drive.workflow().query('status');
      return answer.percent >= 5 && answer;
    });
    expect(status).toMatchObject({ job_id: id, state: 'running', stage_name: 'surface_validate' });
    await drive.workflow().signal('progress', { ...status, stage_name: 'precheck' });
    expect(await drive.workflow().query('status')).toMatchObject({ stage_name: 'surface_validate' });
    expect(await attributes()).toMatchObject({
      DriveSerial: [drive.serial],
      DriveModel: ['ST8000VN004'],
      BurninState: ['running'],
    });
    const heartbeat = await until(async () => {
      const details = defaultPayloadConverter.fromPayload((await pendingActivity(drive)).heartbeatDetails.payloads[0]);
      return details.checkpoint.step === 4 && details;
    });
    expect(heartbeat).toMatchObject({
      stage: 'surface_validate',
      percent: expect.toSatisfy((percent) => percent > 5 && percent < 13),
      speed: expect.stringMatching(/B\/s$/),
      eta_at: expect.stringMatching(/Z$/),
    });

    drive.sim.smart.temperature_c = 60;
    await until(async () => (await attributes()).BurninState[0] === 'paused');
    drive.sim.smart.temperature_c = 40;
    drive.release();
    expect(await drive.workflow().result()).toMatchObject({ state: 'passed', percent: 100 });
    expect((await attributes()).BurninState).toEqual(['passed']);

    const { events } = await drive.workflow().fetchHistory();
    const payloads = JSON.stringify(events).match(/(?<="data":")[^"]+/g);
    const history = payloads.map((data) => Buffer.from(data, 'base64').toString()).join();
    expect(history).toMatch(drive.serial);
    expect(history).not.toMatch(/PRIVATE KEY|T0kenInThePath/);
  });

  test('reads as the procedure in Temporal Web', async () => {
    const drive = rig.add({ model: '[click](me)' });
    await drive.startHeld({ surface_mode: 'fast' });
    const { currentDetails } = await drive.workflow().query('__temporal_workflow_metadata');
    expect(currentDetails).toContain('3. Long self-test: done\n4. Surface scan: **running**\n5. Final check\n');
    expect(currentDetails).toContain('\\[click\\]\\(me\\)');
    const status = await drive.workflow().query('status');
    expect(Object.keys(status)).not.toContain(LIVE_KEY);
    expect(status.percent).toBeGreaterThan(0);
    drive.release();
    await drive.workflow().result();

    const { events } = await drive.workflow().fetchHistory();
    const summaries = events
      .filter((event) => event.activityTaskScheduledEventAttributes)
      .map(({ userMetadata }) => defaultPayloadConverter.fromPayload(userMetadata.summary));
    expect([...new Set(summaries)]).toEqual([
      'Check the drive and the confirmation',
      'Ask for a slot',
      'Precheck',
      'Short self-test',
      'Long self-test',
      'Surface scan',
      'Final check',
      'Clean up and record the verdict',
    ]);
    const signals = events.map((event) => event.workflowExecutionSignaledEventAttributes?.signalName);
    expect(signals).not.toContain('progress');
  });

  test.each([
    ['the route', (drive) => drive.cancel()],
    ["Temporal's own Cancel", (drive) => drive.workflow().cancel()],
  ])('is cancelled by %s, and the drive can start again at once', async (_, cancel) => {
    const drive = rig.add();
    const { run_id } = await drive.startHeld();
    await cancel(drive);
    expect(await drive.ended()).toMatchObject({ state: 'cancelled', failure_reason: null });
    expect(drive.steps()).toEqual([]);
    drive.release();
    await drive.start(FAST);
    await expectProvenPass(drive);
    const first = rig.client().workflow.getHandle(`burnin-${drive.serial}`, run_id);
    expect(await first.result()).toMatchObject({ state: 'cancelled' });
    expect(await drive.events()).toContain('job_cancelled');
  });

  test('that is terminated ends its job and its self-test', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    await drive.testing();
    await drive.workflow().terminate();
    expect(await drive.alert('burnin_unknown')).toMatchObject({ failure_reason: 'TERMINATED' });
    await until(() => !drive.sim.selfTests.running);
  });

  test('is one job with one writer, however many start it at the same moment', async () => {
    const drive = rig.add();
    drive.holdAt(3 * SEGMENT);
    const overHttp = async () => (await drive.request(FAST)).status === 202;
    const directly = () => drive.startWorkflow(FAST).then(Boolean, () => false);
    const started = await Promise.all([overHttp(), directly(), overHttp(), directly()]);
    expect(started.filter(Boolean)).toHaveLength(1);
    await drive.held();
    drive.release();
    await expectProvenPass(drive);
    expect([(await drive.jobs()).length, repeatedSegments(drive)]).toEqual([1, []]);
  });

  test.each([
    ['scan', SCAN, (drive) => drive.held()],
    ['self-test', LONG, (drive) => drive.testing()],
  ])('retries a %s beside its stale attempt, and no work is done twice', async (_, options, underWay) => {
    const drive = rig.add(ENDLESS);
    drive.holdAt(3 * SEGMENT);
    await drive.start(options);
    await underWay(drive);
    // Temporal gives up on the attempt, which hears of that only at a later heartbeat.
    const { activityId, attempt } = await pendingActivity(drive);
    await rig.client().activity.fail({ workflowId: `burnin-${drive.serial}`, activityId }, new Error('timed out'));
    await until(async () => {
      const retry = await pendingActivity(drive);
      return retry.attempt > attempt && retry.lastStartedTime;
    });
    drive.release();
    drive.sim.selfTests.end('passed');
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
    expect(repeatedSegments(drive)).toEqual([]);
    expect(drive.sim.selfTests.started.length).toBeLessThanOrEqual(1);
  });
});

describe.concurrent('a rewound run', () => {
  test.each([
    ['passed', 'admit'],
    ['passed', 'surfaceScan'],
    ['cancelled', 'admit'],
    ['cancelled', 'surfaceScan'],
    ['failed', 'surfaceScan'],
  ])('of a %s job erases nothing, from %s on', async (state, activity) => {
    const drive = rig.add();
    const { run_id } = await drive.startHeld(FAST);
    if (state === 'cancelled') await drive.cancel();
    if (state === 'failed') drive.sim.smart.pending = 1;
    if (state === 'passed') drive.release();
    const job = await drive.reaches(state);
    drive.release();
    await rig.app.http.post(`drives/${drive.serial}/reset`);
    await drive.workflow().result();

    const accesses = drive.sim.record.length;
    await rewind(drive, run_id, activity);
    expect(await drive.workflow().result()).toMatchObject({ state, job_id: job.id });
    expect((await drive.workflow().describe()).runId).not.toBe(run_id);
    expect(drive.sim.record).toHaveLength(accesses);
    expect(await drive.jobs()).toMatchObject([{ state, finished_at: job.finished_at }]);
  });

  test('of a start that made no job is not confirmed', async () => {
    const drive = rig.add({ unplugged: true });
    const { firstExecutionRunId } = await drive.startWorkflow();
    await expect(drive.workflow().result()).rejects.toThrow();
    rig.host.plug(drive.serial);
    await rewind(drive, firstExecutionRunId, 'admit');
    await expect(drive.workflow().result()).rejects.toMatchObject({ cause: { type: 'NOT CONFIRMED' } });
    expect(drive.writes()).toEqual([]);
  });

  test('of an open job goes on from its checkpoint', async () => {
    const drive = rig.add();
    const { run_id } = await drive.startHeld({ run_long: false });
    await rewind(drive, run_id, 'admit');
    await until(async () => (await pendingActivity(drive)).activityType.name === 'surfaceScan');
    await rig.polls(5);
    drive.release();
    await expectProvenPass(drive);
    expect([repeatedSegments(drive), drive.sim.selfTests.started]).toEqual([[], ['short']]);
  });
});

describe.concurrent('a failed drive', () => {
  test.each([
    ['route', (drive) => rig.app.http.post(`drives/${drive.serial}/reset`)],
    ['signal', (drive) => drive.workflow().signal('reset')],
  ])('is banned until it is reset by the %s, and keeps its history', async (_, reset) => {
    const drive = rig.add(FAILING);
    await drive.run(SHORT);
    await quarantined(drive);
    await drive.workflow().signal('cancel');
    expect(await drive.workflow().query('status')).toMatchObject({ state: 'failed', failure_reason: 'SHORT SMART' });
    expect((await drive.request(SHORT)).body.error.drives).toMatchObject([{ reason: 'NEEDS RESET' }]);
    await expect(drive.startWorkflow(SHORT)).rejects.toThrow(/already started/);

    await reset(drive);
    await until(async () => (await shownJob(drive)) === null);
    await drive.run(SHORT);
    expect(await drive.jobs()).toMatchObject([{ state: 'passed' }, { state: 'failed' }]);
    expect(await drive.events()).toEqual(['job_started', 'job_failed', 'drive_reset', 'job_started', 'job_passed']);
  });

  test('gives its result at once, and takes a reset straight after', async () => {
    const drive = rig.add(FAILING);
    const result = await (await drive.startWorkflow(SHORT)).result();
    expect(result).toMatchObject({ state: 'failed', failure_reason: 'SHORT SMART' });
    expect((await drive.request(SHORT)).body.error.drives).toMatchObject([{ reason: 'NEEDS RESET' }]);
    await quarantined(drive);
    expect((await drive.workflow().describe()).searchAttributes).toMatchObject({
      DriveSerial: [drive.serial],
      BurninState: ['failed'],
    });
    await drive.workflow().signal('reset');
    expect(await drive.workflow().result()).toEqual(result);
    expect(await shownJob(drive)).toBeNull();
  });

  test('stays banned when its workflow is terminated', async () => {
    const drive = rig.add(FAILING);
    await drive.run(SHORT);
    await quarantined(drive);
    await drive.workflow().terminate();
    await expect((await drive.startWorkflow()).result()).rejects.toMatchObject({ cause: { type: 'NEEDS RESET' } });
    await quarantined(drive);
    expect((await rig.app.http.post(`drives/${drive.serial}/reset`)).body.job).toBeNull();
  });

  test('is not reset ahead of time while its job runs', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(SHORT);
    await drive.testing();
    expect((await rig.app.http.post(`drives/${drive.serial}/reset`)).status).toBe(409);
    await drive.workflow().signal('reset');
    await until(async () => JSON.stringify(await drive.workflow().fetchHistory()).includes('liftBan'));
    await until(async () => (await drive.workflow().describe()).raw.pendingActivities.length === 1);
    drive.sim.selfTests.end('failed');
    await quarantined(drive);
    expect(await shownJob(drive)).toMatchObject({ state: 'failed' });
  });
});

describe('the queue', () => {
  const statesOf = (drives) => Promise.all(drives.map(async (drive) => (await drive.job()).state));

  test('is first come first served, under a limit that can change', async () => {
    await rig.set({ max_parallel_burnins: 1 });
    const [first, second, third, fourth, fifth, lone] = Array.from({ length: 6 }, () => rig.add(ENDLESS));
    await first.startHeld();
    await second.startWorkflow(LONG);
    await second.reaches('queued');
    for (const drive of [third, fourth, fifth]) await drive.start(LONG);
    await lone.startSelfTest('long');
    await lone.testing();
    expect(await statesOf([second, third, fourth, fifth])).toEqual(Array(4).fill('queued'));
    expect(await fifth.workflow().query('status')).toMatchObject({ state: 'queued' });
    await until(async () => !(await pendingActivity(fifth)));

    await first.workflow().terminate();
    expect(await first.ended()).toMatchObject({ state: 'unknown', failure_reason: 'TERMINATED' });
    expect(first.steps()).toEqual([]);
    await second.testing();
    await rig.set({ max_parallel_burnins: 2 });
    await third.testing();
    expect(await statesOf([fourth, fifth])).toEqual(['queued', 'queued']);

    await rig.set({ max_parallel_burnins: 1 });
    await second.cancel();
    await rig.polls(2);
    expect(await statesOf([third, fourth])).toEqual(['running', 'queued']);
    await fourth.workflow().signal('cancel');
    expect(await fourth.ended()).toMatchObject({ state: 'cancelled', started_at: null });

    const { body } = await rig.app.http.post('burnin/cancel-all');
    expect(body.jobs).toMatchObject([{ serial: fifth.serial, started_at: null }, { serial: third.serial }]);
    expect(await statesOf([third, fifth, lone])).toEqual(['cancelled', 'cancelled', 'running']);
  });

  test('data that is put on a waiting drive is left alone, whatever was confirmed for what it held', async () => {
    await rig.set({ max_parallel_burnins: 1 });
    const [ahead, ...waiting] = [rig.add(), rig.add(), rig.add({ data: { type: 'zfs_member', label: 'old' } })];
    await ahead.startHeld();
    for (const drive of waiting) {
      await drive.start({ erase_existing_data: true });
      drive.sim.putData({ type: 'zfs_member', label: 'new' });
    }
    await ahead.cancel();
    for (const drive of waiting) {
      expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
      expect(drive.writes()).toEqual([]);
    }
  });
});
