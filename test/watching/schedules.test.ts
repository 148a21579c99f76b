import { afterEach, describe, expect, test } from 'vitest';
import { ENDLESS, SHORT, useRig } from '../burnin/rig.ts';
import { until } from '../support/until.ts';
import { addSchedule, SELDOM } from './support.ts';

process.env.TZ = 'Asia/Kolkata';
const rig = useRig();

const inPool = (name) => ({ ...ENDLESS, use: { kind: 'pool', name } });
const testsOf = ({ id }) => rig.app.http.read(`burnin?kind=self_test&drive_id=${id}`);
const latest = async (drive) => (await testsOf(drive))[0];
const says = (drive, text) => until(async () => (await latest(drive)).status_text?.includes(text), { what: text });

async function schedule(type, drives?) {
  await Promise.all((drives ?? []).map((drive) => drive.listed()));
  return addSchedule(rig.app, rig.client, { type, drive_ids: drives?.map(({ id }) => id) });
}

afterEach(async () => {
  for (const { serial } of rig.host.drives) {
    await rig.app.http.post(`drives/${serial}/smart/cancel`);
    rig.host.pull(serial);
  }
  await rig.polls(2);
});

describe('managing', () => {
  test('a schedule is a Temporal Schedule in the time zone of the app, from its making to its removal', async () => {
    const { http } = rig.app;
    const drive = rig.add();
    const { devname } = await drive.listed();
    const made = await addSchedule(rig.app, rig.client, { type: 'short', cron: ' 30  4 * * MON', operator: 'me' });
    expect(made).toMatchObject({
      id: expect.stringMatching(/^self-test-/),
      cron: '30 4 * * MON',
      drive_ids: null,
      description: 'At 04:30, only on Monday',
      time_zone: expect.stringMatching(/Asia\/(Kolkata|Calcutta)/),
      next_run_at: expect.stringMatching(/T23:00:00/),
      last_run: null,
    });
    expect(new Date(made.next_run_at).getUTCDay()).toBe(0);

    const changed = await http.patch(made.path, { cron: '@monthly', drive_ids: [devname, drive.id.toLowerCase()] });
    expect(changed.body).toMatchObject({ type: 'short', drive_ids: [drive.id] });
    expect(new Date(Date.parse(changed.body.next_run_at) + 5.5 * 3_600_000).toISOString()).toMatch(/-01T00:00:00/);
    expect((await http.patch(made.path, { type: 'long' })).body).toMatchObject({ type: 'long', drive_ids: [drive.id] });
    expect((await http.patch(made.path, { drive_ids: null })).body.drive_ids).toBeNull();

    await made.temporal().pause();
    expect(await http.read('schedules')).toMatchObject([{ id: made.id, cron: '@monthly', next_run_at: null }]);
    await made.temporal().delete();
    await until(async () => (await http.read(made.path)).next_run_at);

    expect(await http.delete(made.path)).toMatchObject({ status: 200, body: { id: made.id } });
    await expect(made.temporal().describe()).rejects.toThrow();
    expect(await http.read('schedules')).toEqual([]);
    expect(await http.patch(made.path, {})).toMatchObject({ status: 404 });
    const audit = (await http.read('audit')).filter(({ event }) => event.startsWith('schedule_')).reverse();
    expect(audit.map(({ event }) => event.slice(9))).toEqual(['added', 'changed', 'changed', 'changed', 'removed']);
    expect(audit[0]).toMatchObject({ operator: 'me', message: expect.stringContaining('every drive. At 04:30') });
  });

  test('a line with both kinds of day runs on either, as in crontab, and 7 is Sunday', async () => {
    const made = await addSchedule(rig.app, rig.client, { type: 'short', cron: '0 12 13 * 7' });
    const days = (await made.temporal().describe()).info.nextActionTimes;
    expect(days.filter((day) => day.getDate() !== 13 && day.getDay() !== 0)).toEqual([]);
    expect(days.some((day) => day.getDay() !== 0)).toBe(true);
    expect(days.some((day) => day.getDate() !== 13)).toBe(true);
  });

  test('bad input is refused with its cause, and nothing is saved', async () => {
    const lines = ['', 'weekly', '* * * * * *', '61 * * * *', '0 0 30 2 *', '0 0 31 4,6 *', '0 0 L * *', '0 0 * * 1#2'];
    for (const cron of [
      ...lines,
      '*/0 * * * *',
      '5-1 * * * *',
      'CRON_TZ=UTC 0 4 * * 1',
      '@every 1s',
      'constructor',
      `${'1'.repeat(150)}x * * * *`,
    ]) {
      const { status, body } = await rig.app.http.post('schedules', { type: 'short', cron });
      expect([status, body.error?.fields], cron).toMatchObject([
        400,
        [{ field: 'cron', message: expect.stringContaining('0 4 * * 1') }],
      ]);
    }
    const post = (more) => rig.app.http.post('schedules', { type: 'short', cron: SELDOM, ...more });
    expect(await post({ type: 'conveyance' })).toMatchObject({ status: 400 });
    expect(await post({ drives: ['sda'] })).toMatchObject({ status: 400 });
    expect(await post({ drive_ids: Array(1001).fill('sda') })).toMatchObject({ status: 400 });
    expect(await post({ drive_ids: ['NOSUCH'] })).toMatchObject({ status: 404 });
    expect(await rig.app.http.read('schedules')).toEqual([]);
  });
});

describe('a run', () => {
  test('tests every drive, one that came later too; skips on record; and alerts only for a failure', async () => {
    const every = await schedule('short');
    const [good, sleeper, bad] = [rig.add(), rig.add(), rig.add({ self_test_results: { short: ['failed'] } })];
    const skipped = [rig.add(ENDLESS), rig.add(ENDLESS), rig.add({ self_tests: false }), rig.add({ smart: false })];
    const [burning, testing] = skipped;
    await burning.start(SHORT);
    testing.sim.selfTests.start('long');
    sleeper.sim.asleep = true;

    const messages = [/busy with job/, /did not start/, /can't do self-tests/, /no SMART data/];
    expect(await every.run()).toMatchObject({
      started: 3,
      skipped: skipped.map(({ id }, index) => ({ drive_id: id, message: expect.stringMatching(messages[index]) })),
    });
    const scheduled = { kind: 'self_test', operator: 'Schedule', schedule_id: every.id };
    for (const drive of [good, sleeper]) expect(await drive.ended()).toMatchObject({ ...scheduled, state: 'passed' });
    await bad.alert('self_test_failed');
    expect(rig.webhook.accepted.map(({ event }) => event)).toEqual(['self_test_failed']);
    for (const drive of skipped) expect(await drive.events()).toContain('self_test_skipped');
    expect(testing.sim.selfTests).toMatchObject({ started: ['long'], running: { type: 'long' } });
    expect(rig.host.drives.flatMap(({ record }) => record.filter(({ kind }) => kind === 'write'))).toEqual([]);
    await burning.cancel();
  });

  test('only the latest pass keeps its details, and a drive that refuses the test alerts once', async () => {
    const bridge = { serial: 'BRIDGE1', model: 'Dock', smart: 'auto' };
    const [good, refusing, gone] = [rig.add(), rig.add({ kind: 'nvme', bridge }), rig.add()];
    const weekly = await schedule('short', [good, refusing, gone]);
    rig.host.pull(gone.serial);
    for (const _ of [1, 2]) {
      expect(await weekly.run()).toMatchObject({ started: 2, skipped: [{ message: 'It is not attached.' }] });
      for (const drive of [good, refusing]) await until(async () => (await latest(drive)).finished_at);
    }
    const details = (await testsOf(good)).map(({ id }) => rig.app.http.read(`burnin/${id}`));
    expect(await Promise.all(details)).toMatchObject([
      { state: 'passed', smart_after: { serial: good.serial } },
      { state: 'passed', smart_after: null },
    ]);
    expect(await testsOf(refusing)).toMatchObject([{ state: 'unknown' }, { state: 'unknown' }]);
    await refusing.alert('self_test_unknown');
    await rig.polls(3);
    expect(refusing.alerts('self_test_unknown')).toHaveLength(1);
  });

  test('waits for a host that is away, and of several such runs one is left', async () => {
    const drive = rig.add();
    const weekly = await schedule('short', [drive]);
    await rig.host.powerOff();
    const [first, second] = [await weekly.trigger(), await weekly.trigger()];
    await expect(first.result()).rejects.toThrow(/overlap|terminated/i);
    rig.host.powerOn();
    await second.result();
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
    expect(drive.sim.selfTests.started).toEqual(['short']);
  });

  test('a host without smartctl gives no result, which alerts once for all its drives', async ({ onTestFinished }) => {
    const weekly = await schedule('short', [rig.add(), rig.add()]);
    rig.host.missingTools.add('smartctl');
    onTestFinished(() => rig.host.missingTools.clear());
    expect(await weekly.run()).toMatchObject({ started: 0, skipped: [{}, {}] });
    const alerts = () => rig.webhook.accepted.filter(({ failure_reason }) => failure_reason === 'TOOL ERROR');
    await until(() => alerts().length > 0);
    expect(alerts()).toMatchObject([{ event: 'self_test_unknown', error_text: expect.stringContaining('smartctl') }]);
  });
});

describe('long tests', () => {
  test('take turns in a pool, also through a restart, while other drives go ahead', async () => {
    const tank = [rig.add(inPool('tank')), rig.add(inPool('tank')), rig.add(inPool('tank'))];
    const others = [rig.add(inPool('backup')), rig.add(ENDLESS)];
    const running = () => tank.filter(({ sim }) => sim.selfTests.running);
    expect(await (await schedule('long', [...tank, ...others])).run()).toMatchObject({ started: 5 });
    for (const drive of others) await drive.testing();

    for (const turn of [1, 2, 3]) {
      const now = await until(() => running()[0]);
      const waiting = tank.filter(({ sim }) => sim.selfTests.started.length === 0);
      for (const drive of waiting) await says(drive, `in the pool tank, where ${rig.host.nameOf(now.serial)} has`);
      if (turn === 1) await rig.restart();
      await rig.polls(2);
      expect([running().length, waiting.length]).toEqual([1, 3 - turn]);
      now.sim.selfTests.end(turn === 2 ? 'failed' : 'passed');
      await now.ended();
    }
    expect(tank.map(({ sim }) => sim.selfTests.started)).toEqual([['long'], ['long'], ['long']]);
  });

  test('start, and start again, only while the pool neither scrubs nor resilvers; short ones do not wait', async () => {
    const drive = rig.add({ ...inPool('vault'), self_test_seconds: { short: 0.2, long: 3600 } });
    rig.host.poolWork.set('vault', 'scrub');
    await (await schedule('short', [drive])).run();
    expect(await drive.ended()).toMatchObject({ state: 'passed' });

    await (await schedule('long', [drive])).run();
    await says(drive, 'Waiting for the scrub of the pool vault');
    rig.host.poolWork.clear();
    rig.host.refusingTools.set('zpool', 'zpool: out of memory');
    await says(drive, 'out of memory');
    expect(drive.sim.selfTests.started).toEqual(['short']);
    rig.host.refusingTools.clear();
    await until(() => drive.sim.selfTests.running);

    rig.host.poolWork.set('vault', 'resilver');
    await rig.host.reboot();
    await says(drive, 'Waiting for the resilver');
    expect(drive.sim.selfTests.started).toEqual(['short', 'long']);
  });

  test("wait for a person's test and the host's own, and those that wait go with their schedule", async () => {
    const [mine, hosts, first, second] = [1, 2, 3, 4].map(() => rig.add(inPool('media')));
    await mine.startSelfTest('long');
    hosts.sim.selfTests.start('long');
    const monthly = await schedule('long', [first]);
    await monthly.run();
    await says(first, `where ${rig.host.nameOf(mine.serial)} has a long self-test`);
    await until(async () => (await rig.app.http.read(`drives/${hosts.id}`)).smart.report.self_test_running);
    await mine.testing();
    mine.sim.selfTests.end('passed');
    await says(first, `Waiting for the self-test of ${rig.host.nameOf(hosts.serial)}`);

    const another = await schedule('long', [second]);
    await another.run();
    await rig.app.http.delete(another.path);
    expect(await latest(second)).toMatchObject({ state: 'cancelled', started_at: null });
    hosts.sim.selfTests.end('passed');
    await first.testing();
    await rig.app.http.delete(monthly.path);
    expect(await latest(first)).toMatchObject({ state: 'running' });
  });

  test('follow a scheduled short test that falls at the same time', async () => {
    const drive = rig.add(ENDLESS);
    await (await schedule('short', [drive])).run();
    await drive.testing();
    const run = await (await schedule('long', [drive])).trigger();
    await until(async () => (await run.describe()).raw.pendingActivities[0].attempt > 1);
    drive.sim.selfTests.end('passed');
    await until(() => drive.sim.selfTests.running?.type === 'long');
  });
});
