import { describe, expect, test } from 'vitest';
import { addPair } from '../rescue/support.ts';
import { until } from '../support/until.ts';
import { expectProvenPass, repeatedSegments } from './proof.ts';
import { ENDLESS, FAST, LONG, SEGMENT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const all = (drives, action) => Promise.all(drives.map(action));

/** A thorough scan, a fast scan and a self-test, each in the middle of its work. */
async function threeJobs({ add } = rig) {
  const drives = [add(), add(), add(ENDLESS)];
  const [thorough, fast, tested] = drives;
  await Promise.all([thorough.startHeld(), fast.startHeld(FAST), tested.start(LONG).then(tested.testing)]);
  // The drive begins its test a moment before the app hears of it.
  await tested.reaches(({ status_text }) => /^Running/.test(status_text));
  return { drives, scans: [thorough, fast], tested };
}

async function letStepsEnd(scans) {
  for (const drive of scans) drive.release();
  await until(() => scans.every((drive) => drive.steps().length === 0));
}

async function outliveOutage(on, state) {
  const { drives, scans, tested } = await threeJobs(on);
  on.host.setNetwork(state);
  await all(drives, (drive) => drive.reaches('interrupted'));
  await letStepsEnd(scans);
  tested.sim.selfTests.end('passed');
  on.host.setNetwork('up');

  await all(scans, expectProvenPass);
  expect(await tested.ended()).toMatchObject({ state: 'passed', warnings: [] });
  expect([scans.flatMap(repeatedSegments), tested.sim.selfTests.started]).toEqual([[], ['long']]);
  expect(await scans[0].events()).toEqual(['job_started', 'job_interrupted', 'job_resumed', 'job_passed']);
  const events = (await on.app.http.read('audit')).map(({ event }) => event);
  expect(events.filter((event) => event.startsWith('ssh_')).slice(0, 2)).toEqual(['ssh_restored', 'ssh_lost']);
}

// It takes half a minute to notice, so it has an app of its own and runs beside the rest.
describe.concurrent('SSH that hangs without closing', () => {
  const own = useRig();
  test('is noticed, and no work is repeated', () => outliveOutage(own, 'hung'));
});

describe.concurrent('the host', () => {
  test.sequential('while SSH is down the work goes on there, and none is repeated', () => outliveOutage(rig, 'down'));

  test.sequential('after a power cut the drives are found under other names, and one step of each is repeated', async () => {
    const boot = rig.add({ data: { type: 'ext4', label: 'root' }, use: { kind: 'mount', path: '/' } });
    const bystanders = [boot, rig.add(), rig.add()];
    const { drives, scans, tested } = await threeJobs();
    const names = bystanders.map(({ serial }) => rig.host.nameOf(serial));
    const percents = [(await scans[0].job()).percent];
    await rig.host.powerOff();
    await all(drives, (drive) => drive.reaches('interrupted'));
    for (const drive of scans) drive.release();
    rig.host.powerOn(drives.map(({ serial }, index) => [serial, bystanders[index].serial]));
    await scans[0].reaches(({ percent, finished_at }) => percents.push(percent) && finished_at);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
    await tested.testing();
    tested.sim.selfTests.end('passed');

    await all(scans, expectProvenPass);
    expect(await all(drives, (drive) => drive.ended())).toMatchObject(
      names.map((devname) => ({ state: 'passed', devname, warnings: [] })),
    );
    expect(repeatedSegments(scans[0])).toEqual([3 * SEGMENT]);
    expect(repeatedSegments(scans[1]).length).toBeLessThanOrEqual(1);
    expect(bystanders.flatMap((drive) => [...drive.writes(), ...drive.sim.selfTests.started])).toEqual([]);
  });

  test.sequential('a pulled drive is waited for, and the one that takes its bay gets no write', async () => {
    const { drives, scans, tested } = await threeJobs();
    const names = drives.map(({ serial }) => rig.host.nameOf(serial));
    for (const { serial } of drives) rig.host.pull(serial);
    const others = drives.map(() => rig.add());
    expect(others.map(({ serial }) => rig.host.nameOf(serial))).toEqual(names);
    await all(drives, (drive) => drive.reaches(({ status_text }) => /not attached/.test(status_text)));
    expect(await scans[0].job()).toMatchObject({ state: 'interrupted' });
    await letStepsEnd(scans);
    for (const { serial } of drives) rig.host.plug(serial);
    await tested.testing();
    tested.sim.selfTests.end('passed');

    expect(await all(scans, expectProvenPass)).toMatchObject([{ bad_blocks: 0 }, { bad_blocks: 0 }]);
    expect(await tested.ended()).toMatchObject({ state: 'passed' });
    expect(others.flatMap((drive) => [...drive.writes(), ...drive.sim.selfTests.started])).toEqual([]);
  });

  test.sequential('a drive that drops out and is back within a poll is not blamed, however often', async () => {
    const drive = rig.add();
    await drive.startHeld();
    for (let flap = 0; flap < 4; flap++) {
      const [{ STEP }] = drive.steps();
      rig.host.pull(drive.serial);
      rig.host.plug(drive.serial);
      await drive.reaches(() => drive.steps().some((step) => step.STEP > STEP));
    }
    drive.release();
    expect(await expectProvenPass(drive)).toMatchObject({ bad_blocks: 0 });
  });

  test.sequential('with the host down a start is refused and a cancel holds; its work is stopped when the host is back', async () => {
    const { drives, scans, tested } = await threeJobs();
    rig.host.setNetwork('down');
    await all(drives, (drive) => drive.reaches('interrupted'));
    expect(await rig.add().request()).toMatchObject({ status: 503, body: { error: { code: 'host_unavailable' } } });
    for (const drive of drives) expect((await drive.cancel()).body.state).toBe('cancelled');
    expect(scans.flatMap((drive) => drive.steps())).toHaveLength(2);
    rig.host.setNetwork('up');
    await until(() => rig.host.runningSteps().length === 0 && !tested.sim.selfTests.running);
  });

  test.sequential('one drive whose smartctl hangs holds up no other, and can be cancelled', async () => {
    const [hung, other] = [rig.add(), rig.add()];
    await hung.startHeld();
    hung.sim.smartHangs = true;
    await other.start(FAST);
    await expectProvenPass(other);
    expect((await hung.cancel()).body.state).toBe('cancelled');
    expect(hung.steps()).toEqual([]);
    hung.sim.smartHangs = false;
  });
});

test('with the app off, writing ends with the segment; then jobs go on, or leave alone what was put there', async () => {
  const { scans, tested } = await threeJobs();
  const [attached, formatted, pooled] = [rig.add(), rig.add(), rig.add()];
  await Promise.all([attached.startHeld(), formatted.startHeld(), pooled.startHeld(FAST)]);
  await rig.app.stop();
  await letStepsEnd([...scans, formatted, pooled]);
  expect(formatted.writtenTo()).toBe(4 * SEGMENT);
  formatted.sim.putData();
  pooled.sim.putData({ type: 'zfs_member', label: 'tank' });
  pooled.sim.use = { kind: 'pool', name: 'tank' };
  const written = () => structuredClone([formatted, pooled].map((drive) => [drive.writes(), drive.sim.medium.extents]));
  const before = written();
  // A schedule on the host runs its own test after the job's.
  tested.sim.selfTests.end('failed');
  tested.sim.selfTests.start('long');
  tested.sim.selfTests.end('passed');
  const steps = attached.steps();

  await rig.app.start();
  await all(scans, expectProvenPass);
  expect(await all([tested, formatted, pooled], (drive) => drive.ended())).toMatchObject([
    { state: 'failed', failure_reason: 'LONG SMART' },
    { state: 'unknown', failure_reason: 'DRIVE HAS DATA' },
    { state: 'unknown', failure_reason: 'DRIVE IN USE' },
  ]);
  expect(attached.steps()).toEqual(steps);
  attached.release();
  await expectProvenPass(attached);
  expect([...scans, attached].flatMap(repeatedSegments)).toEqual([]);
  expect(written()).toEqual(before);
});

test('a host that is unreachable for ten minutes is alerted once', async () => {
  const alerts = () => rig.webhook.accepted.filter(({ event }) => event === 'host_unreachable');
  const drive = rig.add();
  await drive.startHeld();
  expect(alerts()).toEqual([]);
  rig.host.setNetwork('down');
  await drive.reaches('interrupted');
  skipTime(10 * 60_000);
  await until(() => alerts().length > 0);
  rig.host.setNetwork('up');
  await drive.reaches('running');
  expect(alerts()).toMatchObject([{ error_text: expect.stringMatching(/unreachable for 10 min.*1 job will go on/) }]);
});

test('an erase that waited in Temporal for over ten minutes no longer holds', async () => {
  const drive = rig.add({ data: { type: 'ext4', label: 'photos' } });
  // The app's clock is that far ahead of Temporal's.
  skipTime(10 * 60_000);
  await drive.startWorkflow({ erase_existing_data: true });
  expect(await drive.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
});

test('nor does that of a rescue', async () => {
  const { source, target, bodyOf } = addPair(rig, {}, { data: { type: 'ext4', label: 'photos' } });
  skipTime(10 * 60_000);
  const options = { taskQueue: 'burnin', workflowId: `rescue-${source.id}` };
  const result = rig.client().workflow.execute('rescue', { ...options, args: [bodyOf({ erase_existing_data: true })] });
  await expect(result).rejects.toMatchObject({ cause: { type: 'DRIVE HAS DATA' } });
  expect(target.writes()).toEqual([]);
});
