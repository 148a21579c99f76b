import { describe, expect, test } from 'vitest';
import { ENDLESS, SHORT, skipTime, useRig } from '../burnin/rig.ts';
import { until } from '../support/until.ts';

const MINUTE = 60_000;
const IN_POOL = { use: { kind: 'pool', name: 'tank' } };
const rig = useRig();

const detail = (drive) => rig.app.http.read(`drives/${drive.id}`);
const accept = async (drive, body?) => (await rig.app.http.post(`drives/${drive.id}/accept`, body)).body;

async function pass(milliseconds) {
  await rig.polls(2);
  skipTime(milliseconds);
  await rig.polls(3);
}

/** Gives the drive as the app shows it after its next reading. */
async function read(drive, change = {}) {
  const before = (await drive.listed()).smart?.read_at;
  Object.assign(drive.sim.smart, change);
  skipTime(15_000);
  await until(async () => (await detail(drive)).smart.read_at !== before);
  return detail(drive);
}

test("a drive's history has its readings, outlasts a restart and the drive, and wakes nothing", async () => {
  const drive = rig.add({ smart: { temperature_c: 33, hours: 100 } });
  const history = (query = '') => rig.app.http.read(`drives/${drive.id}/history${query}`);
  await read(drive);
  await read(drive, { temperature_c: 41, hours: 101, reallocated: 8 });
  await read(drive);
  drive.sim.asleep = true;
  await rig.restart();
  await until(async () => (await detail(drive)).asleep);
  const { readings, more } = await history();
  await pass(MINUTE);
  expect(drive.sim.asleep).toBe(true);
  rig.host.pull(drive.serial);
  await rig.polls(2);

  expect(await history()).toEqual({ readings, more });
  expect([readings[0], readings.at(-1), more]).toMatchObject([
    { temperature_c: 33, power_on_hours: 100, reallocated: 0, media_errors: null },
    { temperature_c: 41, power_on_hours: 101, reallocated: 8, crc_errors: 0 },
    false,
  ]);
  expect(readings.at(-1).attributes).toContainEqual(
    expect.objectContaining({ id: 5, name: 'Reallocated_Sector_Ct', raw: 8, threshold: expect.any(Number) }),
  );
  expect(await history('?limit=1&attributes=false')).toEqual({
    readings: [{ ...readings.at(-1), attributes: [] }],
    more: true,
  });
  expect((await history(`?before=${readings.at(-1).at}`)).readings).toEqual(readings.slice(0, -1));
  for (const query of ['limit=1001', 'before=yesterday', 'attributes=maybe'])
    expect(await rig.app.http.get(`drives/${drive.id}/history?${query}`)).toMatchObject({ status: 400 });
  expect(await rig.app.http.get('drives/NOSUCH/history')).toMatchObject({ status: 404 });
});

describe('accepting', () => {
  test('known counts no longer colour the drive, until one grows or it is undone', async () => {
    const drive = rig.add({ smart: { crc_errors: 87, reported_uncorrectable: 2, logged_reads: 2 } });
    expect(await read(drive)).toMatchObject({ smart_health: 'warning', accepted: null });
    expect(await accept(drive, { operator: 'me' })).toMatchObject({
      smart_health: 'passed',
      accepted: { operator: 'me', at: expect.any(String), counters: { crc_errors: 87, pending: 0 } },
      smart: { findings: [], accepted_findings: [{}, {}, {}] },
    });
    await rig.restart();
    expect(await rig.app.http.read('drives')).toContainEqual(
      expect.objectContaining({ id: drive.id, smart_health: 'passed' }),
    );

    const { body: undone } = await rig.app.http.delete(`drives/${drive.id}/accept`);
    expect(undone).toMatchObject({ smart_health: 'warning', accepted: null });
    await accept(drive);
    await read(drive, { crc_errors: 88, logged_reads: 3 });
    expect(await read(drive)).toMatchObject({
      smart_health: 'warning',
      smart: { findings: [{ key: 'crc_errors' }, { key: 'error_log' }] },
    });
    expect((await drive.alert('counter_rising')).url).toMatch(`/drives/${drive.id}`);
    expect(await drive.events()).toEqual(['drive_accepted', 'acceptance_undone', 'drive_accepted']);
  });

  test('a count that falls and rises again is news, though it is below what was accepted', async () => {
    const drive = rig.add({ smart: { pending: 8 } });
    await read(drive);
    expect(await accept(drive)).toMatchObject({ smart_health: 'passed' });
    await until(async () => (await read(drive, { pending: 0 })).smart.report.pending === 0);
    await until(async () => (await read(drive, { pending: 3 })).smart_health === 'failed');
    await drive.alert('counter_rising');
  });

  test('it hides no failed health check, changes no verdict, and needs a reading', async () => {
    const [failing, worn] = [rig.add({ smart: { healthy: false } }), rig.add({ smart: { reallocated: 3 } })];
    const silent = rig.add({ smart: false });
    for (const drive of [failing, worn]) await read(drive);
    expect(await accept(failing)).toMatchObject({ smart_health: 'failed' });
    expect(await accept(worn)).toMatchObject({ smart_health: 'passed' });
    expect(await worn.run(SHORT)).toMatchObject({ state: 'failed', failure_reason: 'REALLOCATED SECTORS' });
    expect(await accept(silent)).toMatchObject({ error: { code: 'no_smart_data' } });
  });
});

describe('a drive that vanishes', () => {
  const raised = async () =>
    (await rig.app.http.read('audit?event=drive_missing')).map(({ drive_id }) => drive_id).sort();
  const since = async (before) => (await raised()).filter((id) => !before.includes(id));

  test('alerts once if it was in use or under test, with its bay and last readings', async () => {
    const member = rig.add({ ...IN_POOL, smart: { temperature_c: 37, hours: 12_345, reallocated: 8 } });
    const [tested, paused, done, free, blinking] = [ENDLESS, ENDLESS, {}, {}, IN_POOL].map((spec) => rig.add(spec));
    await read(member);
    await rig.app.http.patch(`drives/${member.id}`, { location: 'Shelf 2, bay 7' });
    for (const drive of [tested, paused]) await drive.start(SHORT).then(drive.testing);
    await paused.pause();
    await done.run(SHORT);

    for (const { serial } of [member, tested, paused, done, free, blinking]) rig.host.pull(serial);
    await rig.polls(2);
    rig.host.plug(blinking.serial);
    await pass(31_000);
    expect(await member.alert('drive_missing')).toMatchObject({
      location: 'Shelf 2, bay 7',
      error_text: expect.stringMatching(/pool tank.*Shelf 2, bay 7.*37 °C, 12,345 power-on hours, 8 reallocated/),
    });
    expect(await tested.alert('drive_missing')).toMatchObject({ job_id: tested.jobId });
    await rig.restart();
    await pass(11 * MINUTE);
    expect(await raised()).toEqual([member.id, tested.id]);

    rig.host.plug(member.serial);
    await rig.polls(2);
    rig.host.pull(member.serial);
    await pass(31_000);
    await until(() => member.alerts('drive_missing').length === 2);
    await rig.app.http.post('burnin/cancel-all');
  });

  test('is missed though the app was off', async () => {
    const [before, drive] = [await raised(), rig.add(IN_POOL)];
    await drive.listed();
    await rig.restart({}, () => rig.host.pull(drive.serial));
    await pass(31_000);
    expect(await since(before)).toEqual([drive.id]);
  });

  test('an outage raises none, and nor does a reboot after which drives come late, unless one stays away', async () => {
    const [before, late, lost] = [await raised(), rig.add(IN_POOL), rig.add(IN_POOL)];
    await lost.listed();
    await rig.host.powerOff();
    await until(async () => (await rig.app.http.read('hosts/default')).state === 'down');
    skipTime(60 * MINUTE);
    for (const { serial } of [late, lost]) rig.host.pull(serial);
    rig.host.powerOn();
    await pass(5 * MINUTE);
    expect(await since(before)).toEqual([]);
    rig.host.plug(late.serial);
    await pass(6 * MINUTE);
    expect(await since(before)).toEqual([lost.id]);
  });

  test('a twin that takes its id away, or a host that is unset, raises none', async () => {
    const [before, drive] = [await raised(), rig.add(IN_POOL)];
    await drive.listed();
    const twin = rig.add({ serial: drive.serial, wwn: '0x5000000000000001' });
    await pass(31_000);
    rig.host.drives.splice(rig.host.drives.indexOf(drive.sim), 1);
    rig.host.pull(twin.serial);
    await pass(31_000);
    expect(await detail(drive)).toMatchObject({ present: true });

    const { ssh_host } = rig.app.inside().settings.current();
    await rig.app.http.delete('hosts/default');
    skipTime(11 * MINUTE);
    await rig.set({ ssh_host });
    await pass(11 * MINUTE);
    expect(await since(before)).toEqual([]);
  });
});
