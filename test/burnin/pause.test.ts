import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, heldSegment, repeatedSegments } from './proof.ts';
import { ENDLESS, FAST, LONG, MODES, SCAN, useRig } from './rig.ts';

const rig = useRig();
const BY_A_PERSON = { state: 'paused', paused_by: 'person', needs_resume: true };

describe.concurrent("a person's pause", () => {
  test.each(MODES)('stops a %s scan, and costs only its segment', async (surface_mode) => {
    const drive = rig.add();
    await drive.startHeld({ ...SCAN, surface_mode });
    const { status, body } = await drive.pause({ operator: 'night shift' });
    expect([status, drive.steps()]).toEqual([200, []]);
    expect(body).toMatchObject({ ...BY_A_PERSON, eta_at: null, status_text: expect.stringMatching('night shift') });
    drive.release();
    const accesses = drive.sim.record.length;
    await rig.polls(4);
    expect((await drive.pause()).body).toMatchObject({ status_text: body.status_text });
    expect(drive.sim.record).toHaveLength(accesses);

    const resumed = await drive.resume({ operator: 'day shift' });
    expect(resumed.body).toMatchObject({ state: 'running', paused_by: null, needs_resume: false });
    expect((await expectProvenPass(drive)).warnings).toEqual([]);
    expect(repeatedSegments(drive)).toEqual(heldSegment(surface_mode));
    const audit = await rig.app.http.read(`audit?job_id=${drive.jobId}`);
    expect(audit.filter(({ operator }) => operator)).toMatchObject([
      { event: 'job_resumed', operator: 'day shift' },
      { event: 'job_paused', operator: 'night shift' },
    ]);
  });

  test('comes by signal too, and stops a self-test at no cost to its tries', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    for (let pauses = 0; pauses < 5; pauses++) {
      await drive.testing();
      await drive.workflow().signal('pause');
      expect(await drive.reaches(() => !drive.sim.selfTests.running)).toMatchObject(BY_A_PERSON);
      await drive.workflow().signal('resume');
    }
    await drive.testing();
    drive.sim.selfTests.end('passed');
    expect(await drive.ended()).toMatchObject({ state: 'passed', warnings: [] });
  });

  test('shows in Temporal, and signals count in the order that they were sent', async () => {
    const drive = rig.add(ENDLESS);
    const handle = await drive.startWorkflow(LONG);
    for (const name of ['pause', 'resume', 'pause']) await handle.signal(name);
    await drive.reaches('paused');
    await until(async () => (await drive.events()).filter((event) => event === 'job_paused').length === 2);
    await until(async () => (await handle.describe()).searchAttributes.BurninState[0] === 'paused');
    expect(await handle.query('status')).toMatchObject({ state: 'paused' });
    await handle.signal('cancel');
    expect(await handle.result()).toMatchObject({ state: 'cancelled' });
    expect(await drive.job()).toMatchObject({ paused_by: null, needs_resume: false });
  });

  test('is not undone by cooling, and a resume does not undo a pause for heat', async () => {
    const drive = rig.add({ smart: { temperature_c: 40 } });
    const heat = async (celsius) => {
      drive.sim.smart.temperature_c = celsius;
      await until(async () => (await drive.job()).smart_after.temperature_c === celsius);
    };
    await drive.startHeld(FAST);
    await heat(60);
    expect(await drive.reaches('paused')).toMatchObject({ paused_by: 'heat', needs_resume: false });
    expect(await drive.resume()).toMatchObject({ status: 409, body: { error: { code: 'paused_for_heat' } } });
    drive.release();
    await drive.pause();
    await heat(40);
    await rig.polls(4);
    expect([await drive.job(), drive.steps()]).toMatchObject([BY_A_PERSON, []]);

    await heat(61);
    await rig.polls(2);
    expect((await drive.resume()).body).toMatchObject({ state: 'paused', paused_by: 'heat' });
    await heat(40);
    await expectProvenPass(drive);
  });

  test("stops a writer whose drive's SMART can't be read", async () => {
    const drive = rig.add();
    await drive.startHeld(FAST);
    await drive.pause();
    await drive.resume();
    await drive.held();
    const pausing = drive.pause();
    drive.sim.smartHangs = true;
    await pausing;
    await until(() => drive.steps().length === 0);
    drive.sim.smartHangs = false;
    await drive.cancel();
  });

  test('does not hide a drive that fails meanwhile', async () => {
    const drive = rig.add();
    await drive.startHeld();
    await drive.pause();
    drive.sim.smart.pending = 8;
    expect(await drive.ended()).toMatchObject({ state: 'failed', failure_reason: 'PENDING SECTORS' });
    for (const reply of [await drive.pause(), await drive.resume()])
      expect(reply).toMatchObject({ status: 409, body: { error: { code: 'job_ended' } } });
  });
});

test('a paused job keeps its slot, and one that has none lets others pass', async () => {
  await rig.set({ max_parallel_burnins: 1 });
  const [first, second, third] = [rig.add(), rig.add(), rig.add(ENDLESS)];
  await first.startHeld(FAST);
  await second.start(FAST);
  await third.start(LONG);
  await first.pause();
  await rig.polls(3);
  expect((await second.job()).state).toBe('queued');

  expect((await second.pause()).body).toMatchObject({ ...BY_A_PERSON, started_at: null });
  await first.cancel();
  await third.testing();
  expect((await second.resume()).body).toMatchObject({ state: 'queued' });
  await third.cancel();
  await expectProvenPass(second);
});

test('a pause outlasts a restart, a reboot, a pulled drive and the stuck limit', async () => {
  const drive = rig.add();
  await drive.startHeld(FAST);
  await drive.pause();
  drive.release();
  const writes = drive.writes().length;
  await rig.restart({ STUCK_JOB_HOURS: '0.001' });
  await rig.host.reboot();
  rig.host.pull(drive.serial);
  await rig.polls(10);
  rig.host.plug(drive.serial);
  await rig.polls(10);
  expect([await drive.job(), drive.writes().length]).toMatchObject([BY_A_PERSON, writes]);
  await drive.resume();
  await expectProvenPass(drive);
  expect(await drive.events()).toEqual(['job_started', 'job_paused', 'job_resumed', 'job_passed']);
});
