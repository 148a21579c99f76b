import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, repeatedSegments, stagesOf } from './proof.ts';
import { ENDLESS, FAST, LONG, SCAN, SELF_TESTS, SHORT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const warning = (pattern) => ({ state: 'passed', warnings: [expect.stringMatching(pattern)] });
const failure = (failure_reason) => ({ state: 'failed', failure_reason, error_text: expect.stringMatching(/\w.*\.$/) });

describe.concurrent('verdicts', () => {
  test.each([
    ['new', 'ata', { healthy: false }, 'SMART HEALTH'],
    ['new', 'ata', { reallocated: 8 }, 'REALLOCATED SECTORS'],
    ['new', 'scsi', { uncorrectable: 2 }, 'UNCORRECTABLE SECTORS'],
    ['used', 'ata', { pending: 1 }, 'PENDING SECTORS'],
    ['used', 'nvme', { critical_warning: 0x01 }, 'SMART HEALTH'],
  ])('a %s %s drive with %o fails its precheck, and nothing else runs', async (policy, kind, smart, reason) => {
    const drive = rig.add({ kind, smart });
    const job = await drive.run({ policy });
    expect(job).toMatchObject({ ...failure(reason), stage_name: 'precheck' });
    expect([drive.writes(), drive.sim.selfTests.started]).toEqual([[], []]);
    expect(await drive.alert('burnin_failed')).toMatchObject({ failure_reason: reason, error_text: job.error_text });
  });

  test.each([
    ['used', { smart: { reallocated: 8 } }, /8 reallocated sectors/],
    ['used', { kind: 'nvme', smart: { uncorrectable: 2 } }, /has 2 /],
    ['new', { smart: { hours: 30, farm_hours: 28_000 } }, /FARM log shows 28,000.*SMART shows 30.*used drive/],
    ['new', { kind: 'scsi', protection_type: 2 }, /type 2 protection.*reformatting/],
  ])('a %s drive with %o passes with a warning', async (policy, spec, text) => {
    expect(await rig.add(spec).run({ ...SHORT, policy })).toMatchObject(warning(text));
  });

  test('a counter that grows in a self-test fails the drive then, and the test is stopped', async () => {
    const drive = rig.add({ ...ENDLESS, smart: { reported_uncorrectable: 1 } });
    await drive.start(LONG);
    await drive.testing();
    drive.sim.smart.reported_uncorrectable = 4;
    const job = await drive.ended();
    expect(job).toMatchObject({ ...failure('UNCORRECTABLE SECTORS'), stage_name: 'long_smart' });
    expect(job.counters).toContainEqual(expect.objectContaining({ before: 1, after: 4 }));
    await until(() => !drive.sim.selfTests.running);
  });

  test("a counter that grows in a scan's last step is seen", async () => {
    const drive = rig.add();
    await drive.startHeld(FAST);
    drive.sim.save = () => {
      if (drive.sim.record.at(-1).kind === 'read' && drive.sim.record.at(-1).to === drive.sim.spec.size_bytes)
        drive.sim.smart.pending = 1;
    };
    drive.release();
    expect(await drive.ended()).toMatchObject({ ...failure('PENDING SECTORS'), stage_name: 'surface_validate' });
  });
});

describe.concurrent('stages', () => {
  test('they run in the order asked for, and those left out do not run', async () => {
    const drive = rig.add();
    const stage_order = ['surface_validate', 'short_smart', 'long_smart'];
    const job = await drive.run({ surface_mode: 'fast', run_short: false, stage_order });
    expect(stagesOf(job)).toEqual(
      ['precheck', 'surface_validate', 'long_smart', 'final_check'].map((name) => `${name} passed`),
    );
    expect(job.stages[2].started_at >= job.stages[1].finished_at).toBe(true);
    expect(drive.sim.selfTests.started).toEqual(['long']);
  });

  test('a stage_order of null is the default, also beside a plan and in a workflow', async () => {
    const drive = rig.add();
    await drive.run({ run_surface: false, stage_order: null });
    expect(drive.sim.selfTests.started).toEqual(['short', 'long']);
    const run = await rig.add().startWorkflow({ plan: [{ stage: 'short_smart' }], stage_order: null });
    expect(await run.result()).toMatchObject({ state: 'passed' });
  });

  test.each([
    ['self-tests', { self_tests: false }],
    ['self-tests, by SCSI', { kind: 'scsi', self_tests: false }],
    ['self-tests, by NVMe', { kind: 'nvme', self_tests: false }],
    ['SMART', { smart: false }],
  ])('a drive with no %s skips them, and passes only by a scan', async (_, spec) => {
    const drive = rig.add(spec);
    expect(await drive.run(SHORT)).toMatchObject({ state: 'unknown', failure_reason: 'NOT TESTED' });
    await drive.start({ surface_mode: 'fast', run_short: false });
    const job = await expectProvenPass(drive);
    expect(stagesOf(job)).toContain('long_smart skipped');
    expect(job.warnings).toContainEqual(expect.stringMatching('The long self-test was skipped'));
  });
});

describe.concurrent.each(['ata', 'scsi', 'nvme'])('self-tests on %s', (kind) => {
  test('a failure ends the run, whatever passed before', async () => {
    const drive = rig.add({ kind, self_test_results: { long: ['failed'] } });
    drive.sim.selfTests.log = [{ type: 'long', result: 'passed', hours: 3 }];
    const job = await drive.run({ surface_mode: 'fast' });
    expect(job).toMatchObject({ ...failure('LONG SMART'), warnings: [] });
    expect(stagesOf(job).slice(1, 4)).toEqual(['short_smart passed', 'long_smart failed', 'surface_validate pending']);
    expect(drive.writes()).toEqual([]);
  });

  test("someone else's test is waited for, and its result is not the job's", async () => {
    const drive = rig.add({ kind, ...ENDLESS });
    const { selfTests } = drive.sim;
    selfTests.start('short');
    await drive.start(SHORT);
    await drive.reaches(({ status_text }) => /did not start/.test(status_text));
    selfTests.end('passed');
    await drive.testing();
    selfTests.end('failed');
    expect(await drive.ended()).toMatchObject(failure('SHORT SMART'));
  });

  test('an aborted or interrupted test is started again, three times', async () => {
    const drive = rig.add({ kind, self_test_results: { short: ['aborted', 'interrupted', 'aborted', 'passed'] } });
    drive.sim.selfTests.log = [{ type: 'short', result: 'failed', hours: 1 }];
    expect(await drive.run(SHORT)).toMatchObject(warning(/1 failed self-test from before/));
    expect(drive.sim.selfTests.started).toHaveLength(4);
  });

  test('its progress and an ETA are shown', async () => {
    const drive = rig.add({ kind, ...ENDLESS });
    await drive.start(LONG);
    await drive.testing();
    drive.sim.selfTests.running.done = 0.61;
    const job = await drive.reaches(({ stages }) => stages[1].percent >= 60);
    expect(job.stages[1].percent).toBeLessThanOrEqual(70);
    expect(job.eta_at > job.started_at).toBe(true);
    await drive.cancel();
    await until(() => !drive.sim.selfTests.running);
  });
});

describe.concurrent('self-tests', () => {
  test('one that is aborted a fourth time gives no verdict', async () => {
    const drive = rig.add({ self_test_results: { short: ['aborted'] } });
    const job = await drive.run(SELF_TESTS);
    expect(job).toMatchObject({ state: 'unknown', failure_reason: 'NOT TESTED' });
    expect(job.error_text).toMatch(/in 4 tries.*Aborted by host/);
    expect(drive.sim.selfTests.started).toEqual(Array(4).fill('short'));
  });

  test("a cancel leaves someone else's test running", async () => {
    const drive = rig.add(ENDLESS);
    drive.sim.selfTests.start('long');
    await drive.start(LONG);
    await drive.reaches(({ status_text }) => /did not start/.test(status_text));
    await drive.cancel();
    await rig.polls(2);
    expect(drive.sim.selfTests).toMatchObject({ running: { type: 'long' }, log: [] });
  });

  test('a lone one is no burn-in: it neither passes the drive nor bans it', async () => {
    const drive = rig.add({ self_test_results: { long: ['failed'] }, use: { kind: 'pool', name: 'tank' } });
    await drive.startSelfTest('long');
    expect(await drive.ended()).toMatchObject({ ...failure('LONG SMART'), kind: 'self_test' });
    await drive.alert('self_test_failed');
    await drive.startSelfTest('short');
    expect(stagesOf(await drive.ended())).toEqual(['short_smart passed']);
    expect(await rig.app.http.read(`drives/${drive.serial}`)).toMatchObject({ job: null });
    expect([await drive.jobs(), drive.writes()]).toEqual([[], []]);
  });

  test('a lone one that ends with no result alerts too', async () => {
    const drive = rig.add({ self_test_results: { short: Array(4).fill('aborted') } });
    await drive.startSelfTest('short');
    const { state, failure_reason } = await drive.ended();
    expect(state).toBe('unknown');
    expect(await drive.alert('self_test_unknown')).toMatchObject({ state, failure_reason });
  });

  test('a lone one holds the drive until it is cancelled', async () => {
    const drive = rig.add(ENDLESS);
    await drive.startSelfTest('long');
    await drive.testing();
    expect((await drive.request()).body.error.drives).toMatchObject([{ reason: 'ALREADY RUNNING' }]);
    const { body } = await rig.app.http.post(`drives/${drive.serial}/smart/cancel`, { type: 'long' });
    expect(body.state).toBe('cancelled');
    await until(() => drive.sim.selfTests.log[0].result === 'aborted');
  });
});

describe.concurrent('heat', () => {
  test('a scan pauses at the limit with its writer stopped, and goes on 5 °C below', async () => {
    const drive = rig.add({ smart: { temperature_c: 54 } });
    await drive.startHeld();
    drive.sim.smart.temperature_c = 55;
    const paused = await drive.reaches('paused');
    expect(paused).toMatchObject({ eta_at: null, status_text: expect.stringMatching(/55 °C.*goes on at 50 °C/) });
    expect(drive.steps()).toEqual([]);
    expect(await drive.alert('drive_too_hot')).toMatchObject({ job_id: paused.id, state: 'paused' });

    drive.release();
    const accesses = drive.sim.record.length;
    drive.sim.smart.temperature_c = 51;
    await drive.reaches(({ status_text }) => /at 51 °C/.test(status_text));
    expect(drive.sim.record).toHaveLength(accesses);
    drive.sim.smart.temperature_c = 50;
    expect(await expectProvenPass(drive)).toMatchObject(warning(/1 pause for heat/));
    expect(repeatedSegments(drive)).toHaveLength(1);
    expect(await drive.events()).toEqual(['job_started', 'job_paused', 'job_resumed', 'job_passed']);
  });

  test('a self-test is stopped for each pause, which uses none of its tries', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    for (let pause = 0; pause < 4; pause++) {
      await drive.testing();
      drive.sim.smart.temperature_c = 60;
      await drive.reaches(({ state }) => state === 'paused' && !drive.sim.selfTests.running);
      drive.sim.smart.temperature_c = 40;
    }
    await drive.testing();
    drive.sim.selfTests.end('passed');
    expect(await drive.ended()).toMatchObject(warning(/4 pauses for heat/));
  });

  test('a hot drive waits in its precheck, where it can be cancelled', async () => {
    const drive = rig.add({ smart: { temperature_c: 58 } });
    await drive.start(SCAN);
    expect(await drive.reaches('paused')).toMatchObject({ stage_name: 'precheck' });
    expect((await drive.cancel()).body.state).toBe('cancelled');
    expect(drive.writes()).toEqual([]);
  });

  test('an NVMe drive goes by its own limit', async () => {
    const drive = rig.add({ kind: 'nvme', smart: { temperature_c: 84 } });
    expect(await drive.startHeld(FAST)).toMatchObject({ state: 'running', warnings: [] });
    drive.sim.smart.temperature_c = 85;
    await drive.reaches('paused');
    await drive.cancel();
  });

  test("an enclosure's trip temperature pauses nothing", async () => {
    const drive = rig.add({ kind: 'scsi', trip_c: 40, smart: { temperature_c: 41 } });
    expect(await drive.run(SHORT)).toMatchObject({ state: 'passed', warnings: [] });
  });
});

test('a drive in a self-test is kept awake by one read a minute', async () => {
  const drive = rig.add({ ...ENDLESS, bridge: { serial: 'DOCK42X', model: 'Dock', smart: 'sat' } });
  await drive.listed();
  await drive.start(LONG);
  await drive.reaches(() => drive.sim.record.length === 1);
  await rig.polls(2);
  expect(drive.sim.record).toHaveLength(1);
  skipTime(60_000);
  await drive.reaches(() => drive.sim.record.length === 2);
  expect(drive.writes()).toEqual([]);
});
