import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, stagesOf } from './proof.ts';
import { ENDLESS, FAST, LONG, SEGMENT, SHORT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const warned = (pattern) => ({ state: 'passed', warnings: [expect.stringMatching(pattern)] });
const shown = (drive) => rig.app.http.read(`drives/${drive.id}`);

describe.concurrent('at the start', () => {
  test('a bridge that hangs on the long logs costs only those', async () => {
    const drive = rig.add({ smart: { lifetime_uncorrectable: 6 } });
    const { smartctl_on } = rig.host.functions;
    let giveUp;
    const hang = new Promise((resolve) => {
      giveUp = resolve;
    });
    rig.host.functions.smartctl_on = (name, ...rest) =>
      name === rig.host.nameOf(drive.serial) && rest.includes('-x') ? hang : smartctl_on(name, ...rest);
    await drive.start(SHORT);
    await drive.reaches((job) => job.stage_name === 'short_smart');
    giveUp({ status: 2, output: '' });
    expect(await drive.ended()).toMatchObject({ state: 'passed', warnings: [], smart_after: { long_logs_at: null } });
  });

  test.each([
    [{ kind: 'nvme', firmware: 'ERRORMOD' }, 'SMART HEALTH'],
    [{ kind: 'nvme', smart: { spare_percent: 4 } }, 'SMART HEALTH'],
    [{ kind: 'scsi', smart: { pending: 2 } }, 'PENDING SECTORS'],
    [{ kind: 'scsi', smart: { scan_results: [5, 1] } }, 'PENDING SECTORS'],
  ])('a used drive with %o fails, and the drive list goes on saying so', async (spec, failure_reason) => {
    const drive = rig.add(spec);
    const job = await drive.run({ policy: 'used' });
    expect(job).toMatchObject({ state: 'failed', failure_reason, stage_name: 'precheck' });
    expect(drive.writes()).toEqual([]);
    const { smart } = await shown(drive);
    await until(async () => (await shown(drive)).smart.read_at > smart.read_at);
    expect((await shown(drive)).smart_health).toBe('failed');
  });

  test.each([
    [{ smart: { logged_reads: 2, logged_aborts: 6 } }, /error log has 2 uncorrectable reads/],
    [{ smart: { lifetime_uncorrectable: 6 } }, /6 lifetime uncorrectable errors/],
    [{ solid_state: true, smart: { wear_percent: 104 } }, /wear is at 104%/],
    [{ model: 'WDC WD40EFAX-68JH4N0' }, /shingled.*resilver/],
  ])('a new drive with %o passes with a warning', async (spec, text) => {
    expect(await rig.add(spec).run(SHORT)).toMatchObject(warned(text));
  });

  test.each([
    { smart: { logged_aborts: 9 } },
    { kind: 'scsi', smart: { scan_results: [2, 5] } },
    { long_logs: false },
    { kind: 'scsi', long_logs: false },
  ])('%o is no finding', async (spec) => {
    expect(await rig.add(spec).run(SHORT)).toMatchObject({ state: 'passed', warnings: [] });
  });
});

describe.concurrent('during a job', () => {
  test('the long logs are read at the start, after each stage and at the end, and by no poll', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start({ ...FAST, run_long: true });
    await drive.testing();
    await rig.polls(4);
    expect(drive.sim.longReadings).toBe(1);
    drive.sim.selfTests.end('passed');
    await expectProvenPass(drive);
    await rig.polls(4);
    expect(drive.sim.longReadings).toBe(4);
    expect((await drive.read('log')).match(/Device Statistics/g)).toHaveLength(2);
  });

  test.each([
    ['ata', { lifetime_uncorrectable: 7 }, 'UNCORRECTABLE SECTORS', /rose from 6 to 7/],
    // The aborts push it out of the short log, which is all that a poll sees.
    ['ata', { logged_reads: 1, logged_aborts: 5 }, 'UNCORRECTABLE SECTORS', /gained 1 uncorrectable read/],
    ['scsi', { scan_results: [4] }, 'PENDING SECTORS', /rose from 0 to 1/],
  ])('on %s, %o fails the stage that it came in', async (kind, change, failure_reason, text) => {
    const drive = rig.add({ kind, ...ENDLESS, smart: { lifetime_uncorrectable: 6 } });
    await drive.start({ ...FAST, run_long: true, policy: 'used' });
    await drive.testing();
    Object.assign(drive.sim.smart, change);
    drive.sim.selfTests.end('passed');
    const job = await drive.ended();
    expect(job).toMatchObject({ state: 'failed', failure_reason, error_text: expect.stringMatching(text) });
    expect(stagesOf(job).slice(1, 3)).toEqual(['long_smart failed', 'surface_validate pending']);
  });

  test('a new uncorrectable read fails the drive at the next poll, and a new abort does not', async () => {
    const [reads, aborts] = ['logged_reads', 'logged_aborts'].map((key) => ({
      key,
      drive: rig.add({ ...ENDLESS, smart: { logged_reads: 1 } }),
    }));
    for (const { key, drive } of [reads, aborts]) {
      await drive.start({ ...LONG, policy: 'used' });
      await drive.testing();
      drive.sim.smart[key]++;
    }
    expect(await reads.drive.ended()).toMatchObject({ state: 'failed', failure_reason: 'UNCORRECTABLE SECTORS' });
    aborts.drive.sim.selfTests.end('passed');
    expect(await aborts.drive.ended()).toMatchObject(warned(/has 1 uncorrectable read/));
  });

  test("what an earlier job read is not this job's baseline", async () => {
    const drive = rig.add(ENDLESS);
    for (const long_logs of [undefined, false]) {
      drive.sim.spec.long_logs = long_logs;
      await drive.start(SHORT);
      await drive.testing();
      drive.sim.spec.long_logs = undefined;
      drive.sim.selfTests.end('passed');
      expect((await drive.ended()).state).toBe('passed');
      drive.sim.smart.lifetime_uncorrectable = 3;
    }
  });

  test.each([
    [{ lifetime_uncorrectable: 7 }, /rose from 6 to 7/],
    [{ logged_reads: 1, logged_aborts: 5 }, /gained 1 uncorrectable read/],
  ])('where the start gave no long logs, %o counts from their first reading', async (change, text) => {
    const drive = rig.add({ ...ENDLESS, long_logs: false, smart: { lifetime_uncorrectable: 6 } });
    drive.holdAt(3 * SEGMENT);
    await drive.start({ ...FAST, run_short: true });
    await drive.testing();
    drive.sim.spec.long_logs = undefined;
    drive.sim.selfTests.end('passed');
    await drive.held();
    Object.assign(drive.sim.smart, change);
    drive.release();
    expect(await drive.ended()).toMatchObject({
      failure_reason: 'UNCORRECTABLE SECTORS',
      error_text: expect.stringMatching(text),
      smart_before: { lifetime_uncorrectable: null },
    });
  });

  test('a lone self-test brings the drive list up to date with them', async () => {
    const drive = rig.add({ kind: 'scsi' });
    for (const [status, health] of [
      [1, 'failed'],
      [2, 'passed'],
    ]) {
      drive.sim.smart.scan_results = [status];
      await drive.startSelfTest('short');
      await drive.ended();
      expect((await shown(drive)).smart_health).toBe(health);
    }
  });

  test("an MX500's flicker neither fails it nor alerts, and real damage does", async () => {
    const drive = rig.add({ ...ENDLESS, model: 'CT1000MX500SSD1', solid_state: true });
    await drive.start(LONG);
    await drive.testing();
    drive.sim.smart.pending = 1;
    await until(async () => (await drive.job()).smart_after.attributes.some(({ id, raw }) => id === 197 && raw === 1));
    await rig.polls(2);
    expect([await drive.job(), drive.alerts('counter_rising')]).toMatchObject([{ state: 'running', warnings: [] }, []]);
    drive.sim.smart.pending = 2;
    expect(await drive.ended()).toMatchObject({ state: 'failed', failure_reason: 'PENDING SECTORS' });
  });

  test.each(['ata', 'scsi'])("on %s, the drive's own alarm for heat pauses it, and bans nothing", async (kind) => {
    const drive = rig.add({ kind });
    await drive.startHeld(FAST);
    drive.sim.smart.too_hot = true;
    expect((await drive.reaches('paused')).status_text).toMatch(/says that it is too hot/);
    expect(drive.steps()).toEqual([]);
    expect((await shown(drive)).smart_health).toBe('warning');
    drive.release();
    drive.sim.smart.too_hot = false;
    expect((await expectProvenPass(drive)).warnings).toContainEqual(expect.stringMatching(/1 pause for heat/));
    expect(drive.alerts('drive_health_failed')).toEqual([]);
  });

  test('an idle drive that says that it is too hot alerts for heat', async () => {
    const drive = rig.add({ kind: 'scsi', smart: { too_hot: true } });
    expect((await drive.alert('drive_too_hot')).message).toMatch(/says that it is too hot/);
    expect(drive.alerts('drive_health_failed')).toEqual([]);
  });
});

describe.concurrent('a locked drive', () => {
  test('is unusable for a scan, with the cure, until the moment that it is unlocked', async () => {
    const drive = rig.add({ smart: { locked: true } });
    await until(async () => (await shown(drive)).availability === 'unusable');
    expect((await shown(drive)).availability_reason).toMatch(/password.*hdparm/);
    expect((await drive.request(FAST)).body.error.drives).toMatchObject([{ reason: 'DRIVE UNUSABLE' }]);
    expect(await drive.run(SHORT)).toMatchObject(warned(/locked.*hdparm/));
    drive.sim.smart.locked = false;
    await drive.start(FAST);
    await expectProvenPass(drive);
  });

  test.each([
    ['answers reads', []],
    ['refuses reads', [{ offset: 0, kind: 'unreadable' }]],
  ])('that %s is not written to, though no poll has seen the lock yet', async (_, flaws) => {
    const drive = rig.add({ flaws });
    await until(async () => (await shown(drive)).smart);
    drive.sim.smart.locked = true;
    await drive.startWorkflow(FAST);
    expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE UNUSABLE' });
    expect(drive.writes()).toEqual([]);
  });

  test('that locks itself in a scan is waited for', async () => {
    const drive = rig.add();
    await drive.startHeld(FAST);
    drive.sim.smart.locked = true;
    expect((await drive.reaches('interrupted')).status_text).toMatch(/goes on once it is unlocked/);
    await until(async () => (await shown(drive)).availability === 'unusable');
    drive.sim.smart.locked = false;
    drive.release();
    await expectProvenPass(drive);
  });
});

test('an alarm for heat that never ends holds a cool drive for half an hour, and no longer', async () => {
  const drive = rig.add({ kind: 'scsi', smart: { too_hot: true } });
  await drive.start(SHORT);
  await drive.reaches('paused');
  skipTime(30 * 60_000);
  const { state, warnings } = await drive.ended();
  expect([state, warnings]).toMatchObject([
    'passed',
    [expect.stringMatching(/temperature exceeded/), expect.stringMatching(/1 pause/)],
  ]);
});
