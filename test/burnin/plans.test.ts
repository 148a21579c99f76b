import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, stagesOf } from './proof.ts';
import { ENDLESS, SEGMENT, useRig } from './rig.ts';

const rig = useRig();
const [SHORT, CONVEYANCE, LONG, READ] = ['short_smart', 'conveyance_smart', 'long_smart', 'surface_read'].map(
  (stage) => ({ stage }),
);
const FAST = { stage: 'surface_validate', mode: 'fast' };
const IN_TRANSIT = { conveyance: true, self_test_seconds: { short: 0.2, conveyance: 0.2, long: 0.3 } };
const testsOf = (job) => stagesOf(job).slice(1, -1);
const fillsOf = (drive) =>
  [...new Set(drive.writes().map(({ content }) => content))].filter((each) => /^fill/.test(each));

describe.concurrent('a plan', () => {
  test('`classic` runs the long self-test twice, around the thorough scan', async () => {
    const drive = rig.add(IN_TRANSIT);
    await drive.start({ plan: 'classic' });
    const percents = [];
    await drive.reaches(({ percent, finished_at }) => percents.push(percent) && finished_at);
    const job = await expectProvenPass(drive);
    expect(job).toMatchObject({ plan: 'classic', writes: true, warnings: [], coverage: { not_tested: [] } });
    expect(testsOf(job)).toEqual(
      ['short_smart', 'conveyance_smart', 'long_smart', 'surface_validate', 'long_smart'].map(
        (name) => `${name} passed`,
      ),
    );
    expect(drive.sim.selfTests.started).toEqual(['short', 'conveyance', 'long', 'long']);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
  });

  test('a repeated self-test is judged by its own result, and Temporal Web shows which one it was', async () => {
    const drive = rig.add({ self_test_results: { long: ['passed', 'failed'] } });
    const handle = await drive.startWorkflow({ plan: [LONG, LONG, SHORT] });
    expect(await handle.result()).toMatchObject({ state: 'failed', failure_reason: 'LONG SMART', writes: false });
    expect(testsOf(await drive.ended())).toEqual(['long_smart passed', 'long_smart failed', 'short_smart pending']);
    const { currentDetails } = await rig
      .client()
      .workflow.getHandle(handle.workflowId, handle.firstExecutionRunId)
      .query('__temporal_workflow_metadata');
    expect(currentDetails).toContain('2. Long self-test: done\n3. Long self-test: **failed**');
    expect((await rig.app.http.read(`drives/${drive.id}`)).long_test.state).toBe('failed');
  });

  test('a failed conveyance test has its own reason', async () => {
    const drive = rig.add({ ...IN_TRANSIT, self_test_results: { conveyance: ['failed'] } });
    const job = await drive.run({ plan: 'classic' });
    expect(job).toMatchObject({ failure_reason: 'CONVEYANCE SMART', stage_name: 'conveyance_smart' });
    expect(drive.writes()).toEqual([]);
  });

  test.each(['ata', 'scsi', 'nvme'])(
    'the conveyance test is skipped quietly on %s without one, and is no pass',
    async (kind) => {
      const drive = rig.add({ kind });
      const job = await drive.run({ plan: [CONVEYANCE, SHORT] });
      expect(job).toMatchObject({ state: 'passed', warnings: [] });
      expect(testsOf(job)).toEqual(['conveyance_smart skipped', 'short_smart passed']);
      expect(job.coverage.not_tested).toContain('The conveyance self-test was skipped. The drive has no such test.');
      expect(await drive.run({ plan: [CONVEYANCE] })).toMatchObject({ state: 'unknown', failure_reason: 'NOT TESTED' });
    },
  );

  test('a cancel stops a conveyance test in the drive', async () => {
    const drive = rig.add({ conveyance: true, self_test_seconds: { conveyance: 3600 } });
    await drive.start({ plan: [CONVEYANCE] });
    await drive.reaches(({ status_text }) => /conveyance/.test(status_text));
    await drive.cancel();
    await until(() => drive.sim.selfTests.log[0]?.result === 'aborted');
  });

  test('each of its scans does all of its work, with data and a map of its own', async () => {
    const drive = rig.add({ data: { type: 'ext4', label: 'old' } });
    const plan = [FAST, { ...READ, to_byte: SEGMENT }, FAST, { stage: 'surface_validate' }];
    await drive.start({ plan, erase_existing_data: true });
    const job = await expectProvenPass(drive);
    expect(job).toMatchObject({ plan: null, surface_mode: 'fast', warnings: [] });
    expect(job.stages.slice(1, -1).map(({ options }) => options)).toEqual([
      { mode: 'fast' },
      { to_byte: SEGMENT },
      { mode: 'fast' },
      { mode: 'thorough' },
    ]);
    expect(fillsOf(drive)).toHaveLength(2);
    expect(drive.sim.medium.extents).toMatchObject([{ content: 'pattern 0' }]);
    const scanned = async (query) =>
      (await drive.read(`surface${query}`)).segments.reduce((sum, { length }) => sum + length, 0) / SEGMENT;
    expect(await Promise.all(['?stage=1', '?stage=2', '?stage=3', '?stage=0', ''].map(scanned))).toEqual([
      8, 1, 8, 0, 8,
    ]);
    const log = await drive.read('log');
    expect(
      [/Probing its capacity/g, /Clearing/g, /scan was rehearsed/g].map((words) => log.match(words).length),
    ).toEqual([3, 1, 2]);
  });

  test('consent to erase old data is spent by its first scan', async () => {
    const drive = rig.add({ ...ENDLESS, data: { type: 'ext4', label: 'old' } });
    const old = drive.sim.data;
    await drive.start({ plan: [FAST, SHORT, FAST], erase_existing_data: true });
    await drive.testing();
    drive.sim.data = old;
    drive.sim.selfTests.end('passed');
    expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
    expect([drive.sim.data, fillsOf(drive).length]).toEqual([old, 1]);
  });

  test('it is continued in the middle of a repeated scan', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start({ plan: [FAST, SHORT, FAST] });
    const { id } = await drive.testing();
    drive.holdAt(3 * SEGMENT);
    drive.sim.selfTests.end('passed');
    await drive.held();
    await drive.cancel();
    drive.release();
    const job = await drive.run({ resume_job: id });
    expect(job).toMatchObject({ state: 'passed', warnings: [] });
    expect([fillsOf(drive).length, drive.sim.selfTests.started]).toEqual([2, ['short']]);
    const own = drive.writes().filter((write) => write.job === job.run_id);
    expect(own[0]).toMatchObject({ from: expect.toBeOneOf([3 * SEGMENT, 4 * SEGMENT]), content: fillsOf(drive)[1] });
  });

  test('one that writes anywhere in its list needs the serial', async () => {
    const drive = rig.add();
    const { body } = await drive.request({ plan: [READ, SHORT, FAST], confirm_serials: [] });
    expect(body.error.drives).toMatchObject([{ reason: 'NOT CONFIRMED' }]);
  });

  test('`GET plans` gives lists that start as their names do, and the switches still give a plan', async () => {
    const plans = await rig.app.http.read('plans');
    const names = ({ stages }) => stages.map(({ stage, mode }) => mode ?? stage).join(' ');
    expect(plans.map((plan) => [plan.name, plan.writes, names(plan)])).toEqual([
      ['standard', true, 'short_smart long_smart thorough'],
      ['classic', true, 'short_smart conveyance_smart long_smart thorough long_smart'],
      ['express', true, 'short_smart fast'],
      ['read_only', false, 'short_smart surface_read long_smart'],
    ]);
    const starts = [
      ...plans.map(({ name, stages }) => [name, { plan: stages }]),
      ['standard', {}],
      ['express', { run_long: false, surface_mode: 'fast' }],
    ];
    for (const [name, options] of starts) {
      const drive = rig.add(ENDLESS);
      await drive.start(options);
      expect((await drive.cancel()).body.plan).toBe(name);
    }
  });

  test.each([
    [{ plan: 'Classic' }, 'plan: expected one of standard, classic, express, read_only, or a list of stages'],
    [{ plan: SHORT }, 'or a list of stages'],
    [{ plan: [] }, 'at least one stage'],
    [{ plan: Array(33).fill(SHORT) }, 'at most 32 stages'],
    [{ plan: ['short_smart'] }, 'stage 1: expected {"stage": NAME}'],
    [
      { plan: [SHORT, { stage: 'final_check' }] },
      'stage 2: expected {"stage": NAME}, with one of short_smart, conveyance_smart',
    ],
    [{ plan: [{ ...READ, from: 1 }] }, 'plan.0.from: not a key'],
    [{ plan: [{ ...SHORT, mode: 'fast' }] }, 'plan.0.mode: not a key'],
    [{ plan: [{ ...FAST, mode: 'quick' }] }, 'stage 1, mode: '],
    [{ plan: [{ ...READ, from_byte: 8, to_byte: 8 }] }, 'to_byte must be above from_byte'],
    [{ plan: [{ ...READ, from_byte: 0.5 }] }, 'stage 1, from_byte: expected a whole number of bytes'],
    [{ plan: [{ stage: 'seek_stress', minutes: 0 }] }, 'minutes'],
    [{ plan: [{ stage: 'seek_stress', minutes: 1441 }] }, '1440'],
    ...Object.entries({
      run_short: true,
      run_long: false,
      run_surface: true,
      stage_order: [],
      surface_mode: 'thorough',
      resume_job: 1,
    }).map(([key, value]) => [{ plan: 'read_only', [key]: value }, `give either it or ${key}`]),
  ])('%j is refused', async (options, words) => {
    const { status, body } = await rig.app.http.post('burnin/start', { drive_ids: ['ANY'], ...options });
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(words)]);
  });

  test('a workflow is refused for the same', async () => {
    const drive = rig.add();
    const handle = await drive.startWorkflow({ plan: 'read_only', run_surface: true });
    await expect(handle.result()).rejects.toMatchObject({
      cause: { type: 'BAD INPUT', message: expect.stringContaining('give either it or run_surface') },
    });
  });
});
