import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { disk, reach, rewrite, simulate } from './support.ts';

const WAKE = { wake: true };
const bay = (serial, smart) => disk(serial, { bridge: { serial: 'DOCK7731', model: 'Dual Bay', smart } });
const shown = async (host) => (await host.drives(0)).map(({ id, availability }) => `${id} ${availability}`);
/** The `-d` of each run of smartctl with this option. */
const typesFor = (calls, option) =>
  calls.filter((call) => call.includes(option)).map((call) => (call.includes('-d') ? call.at(-2) : null));

describe('-d', () => {
  test('is found once, and used for every command after', async () => {
    const { host, drive, calls } = await simulate([bay('ZL2ABC', 'sat')]);
    const listed = await drive('ZL2ABC');
    expect(await host.readSmart(await drive('ZL2ABC'), WAKE)).toMatchObject({ deviceType: 'sat' });
    expect(await host.startSelfTest(listed, 'short')).toBeNull();
    await host.abortSelfTest(listed);
    expect(typesFor(calls, '-i')).toEqual([null, 'sat']);
    expect(['-a', '-t', '-X'].flatMap((option) => typesFor(calls, option))).toEqual(['sat', 'sat', 'sat']);
  });

  test('is tried first where it is remembered from an earlier connection', async () => {
    const { host, drive, calls } = await simulate([disk('5PG3S20', { kind: 'scsi' })]);
    await host.readSmart(await drive('5PG3S20'), { ...WAKE, remembered: 'scsi' });
    expect(typesFor(calls, '-a')).toEqual(['scsi']);
  });

  test('is left out from then on where only that works', async () => {
    const { simulated, host, drive, calls } = await simulate();
    const smartctl = simulated.functions.smartctl_on;
    const refusal = { status: 2, output: 'Read Device Identity failed: scsi error unsupported scsi opcode' };
    simulated.functions.smartctl_on = (...values) => (values.includes('sat') ? refusal : smartctl(...values));
    const listed = await drive('ZL2ABC');
    expect(await host.readSmart(listed, WAKE)).toMatchObject({ deviceType: null, report: { serial: 'ZL2ABC' } });
    expect(await host.startSelfTest(listed, 'short')).toBeNull();
    expect(typesFor(calls, '-t')).toEqual([null]);
  });
});

describe('USB', () => {
  test("the bays of a dock with one serial go by their drives' own", async () => {
    const { host } = await simulate([bay('ZL2ABC', 'sat'), bay('ZL2DEF', 'auto')]);
    expect(await shown(host)).toEqual(['ZL2ABC free', 'ZL2DEF free']);
  });

  test("bays that smartctl can't see through are unusable", async () => {
    const { host } = await simulate([bay('ZL2ABC', 'none'), bay('ZL2DEF', 'none')]);
    expect(await shown(host)).toEqual(['DOCK7731-sda unusable', 'DOCK7731-sdb unusable']);
    expect((await host.drives(0)).map(({ identified }) => identified)).toEqual([false, false]);
  });

  test("one such bay does not get the dock's serial to itself", async () => {
    const { host } = await simulate([bay('ZL2ABC', 'sat'), bay('ZL2DEF', 'none')]);
    expect(await shown(host)).toEqual(['ZL2ABC free', 'no-serial-sdb unusable']);
  });

  test('a stick goes by its own serial, unless that is a placeholder', async () => {
    const stick = (serial) => disk(`IN${serial}`, { bridge: { serial, model: 'Flash', smart: 'none' } });
    const { host } = await simulate([stick('4C5300012'), stick('0123456789ABCDEF')]);
    expect(await shown(host)).toEqual(['4C5300012 free', '0123456789ABCDEF-sdb unusable']);
  });

  test('a swap in a dock that the kernel missed is caught before a write, and by the next reading', async () => {
    const { simulated, host, drive } = await simulate([bay('ZL2ABC', 'sat')]);
    const confirmed = await drive('ZL2ABC');
    const inBay = Object.assign(simulated.drive('ZL2ABC'), { serial: 'ZL2DEF' });

    const step = { runId: randomUUID(), launch: 1 };
    await host.runStep(step, confirmed, [], { TASK: 'clear' });
    expect((await host.stepReport(step)).end.how).toBe('moved');
    expect(inBay.record).toEqual([]);
    await expect(host.readSmart(confirmed, WAKE)).rejects.toMatchObject({ kind: 'moved' });
    expect(await shown(host)).toEqual(['ZL2DEF free']);
  });
});

describe('a RAID controller', () => {
  const volume = disk('00a1b2c3d4', { kind: 'scsi', vendor: 'DELL', model: 'PERC H730P', smart: false });

  test('its drives get SMART and self-tests, and neither they nor the volume get a scan', async () => {
    const members = [disk('ZL2ABC', { raid_slot: 4 }), disk('5PG3S20', { raid_slot: 5, kind: 'scsi' })];
    const { simulated, host, drive } = await simulate([volume, ...members]);
    expect(await shown(host)).toEqual(['00a1b2c3d4 unusable', 'ZL2ABC unusable', '5PG3S20 unusable']);
    const member = await drive('5PG3S20');
    expect(member).toMatchObject({ identified: true, kind: 'scsi', size_bytes: 2 ** 42 });
    expect(member.availability_reason).toMatch(/only SMART and self-tests.*JBOD/);
    expect(await host.readSmart(member, WAKE)).toMatchObject({
      deviceType: 'megaraid,5',
      report: { serial: '5PG3S20' },
    });
    await host.startSelfTest(member, 'long');
    expect(simulated.drives.filter(({ selfTests }) => selfTests.running).map(({ serial }) => serial)).toEqual([
      '5PG3S20',
    ]);
  });

  test('a drive that it shows both ways is listed once', async () => {
    const { host } = await simulate([disk('ZL2ABC'), disk('ZL2ABC', { raid_slot: 0 })]);
    expect(await shown(host)).toEqual(['ZL2ABC free']);
  });
});

test('two paths are one drive, which is in use if either is', async () => {
  const { simulated, host } = await simulate([disk('5PG3S20', { kind: 'scsi', paths: 2 })]);
  expect(await host.drives(0)).toMatchObject([
    { devname: 'sda', paths: [{ name: 'sda' }, { name: 'sdb' }], availability: 'free' },
  ]);
  simulated.drive('5PG3S20').use = { kind: 'pool', name: 'tank' };
  expect(await host.drives(0)).toMatchObject([{ id: '5PG3S20', availability: 'in_use', pool: 'tank' }]);
});

test('one WWN with two serials is two drives, and one serial with two WWNs is unusable', async () => {
  const [a, b, c] = ['0x5000000000000001', '0x5000000000000002', '0x5000000000000003'].map((wwn) => ({ wwn }));
  const { host } = await simulate([disk('ZL2ABC', a), disk('ZL2DEF', a), disk('TWIN1', b), disk('TWIN1', c)]);
  expect(await shown(host)).toEqual(['ZL2ABC free', 'ZL2DEF free', 'TWIN1-sdc unusable', 'TWIN1-sdd unusable']);
});

test('a sleeping drive sleeps through listings and idle readings, also on a new connection', async () => {
  const { simulated, login, host } = await simulate([disk('ZL2ABC'), bay('ZL2DEF', 'sat')]);
  for (const drive of simulated.drives) drive.asleep = true;
  for (const each of [host, reach(login).host]) {
    const readings = await Promise.all((await each.drives(0)).map((drive) => each.readSmart(drive, { wake: false })));
    expect(readings.map(({ asleep }) => asleep)).toEqual([true, true]);
  }
  expect(simulated.drives.map(({ asleep }) => asleep)).toEqual([true, true]);
  await host.readSmart((await host.drives(0))[0], WAKE);
  expect(simulated.drives.map(({ asleep }) => asleep)).toEqual([false, true]);
});

test('a bridge that passes nothing through is not taken for a sleeping drive', async () => {
  const { simulated, host, drive } = await simulate([bay('ZL2ABC', 'none')]);
  const smartctl = simulated.functions.smartctl_on;
  simulated.functions.smartctl_on = (...call) =>
    call.includes('-n') && call.includes('-d')
      ? { status: 2, output: 'Device is in SLEEP mode, exit(2)' }
      : smartctl(...call);
  expect(await host.readSmart(await drive('DOCK7731'), { wake: false })).toMatchObject({ asleep: false, report: null });
});

test.each([
  [{ size_bytes: 0 }, /size is 0 bytes: it is an empty bay.*sg_format/],
  [{ kind: 'scsi', sector_bytes: 520, size_bytes: 520 * 2 ** 30 }, /sectors are 520 bytes.*sg_format/],
  [{ read_only: true }, /read-only. Turn off its write protection/],
])('%o is unusable, with the cause and the cure', async (more, reason) => {
  const { drive } = await simulate([disk('ZL2ABC', more)]);
  expect(await drive('ZL2ABC')).toMatchObject({
    availability: 'unusable',
    availability_reason: expect.stringMatching(reason),
  });
});

test('a 520-byte drive that the kernel shows with 512-byte sectors and no size gets the same cure', async () => {
  const { simulated, drive } = await simulate([disk('5PG3S20', { kind: 'scsi', sector_bytes: 520 })]);
  rewrite(simulated, 'inventory', (text) => text.replace('LOG-SEC="520"', 'LOG-SEC="512"'));
  expect((await drive('5PG3S20')).availability_reason).toMatch(/520- or 528-byte sectors.*sg_format/);
});

test("an NVMe drive's self-test log is read through its controller", async () => {
  const { host, drive, calls } = await simulate([disk('S6B0N02', { kind: 'nvme' })]);
  const listed = await drive('S6B0N02');
  expect(listed.devname).toBe('nvme0n1');
  await host.startSelfTest(listed, 'long');
  expect((await host.readSmart(listed, WAKE)).output).toContain('Extended self-test in progress');
  expect(calls.filter(([name]) => name === 'smartctl_on').map((call) => call.at(-1))).toEqual([
    '/dev/nvme0',
    '/dev/nvme0',
  ]);
});
