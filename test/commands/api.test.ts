import { describe, expect, test } from 'vitest';
import { ENDLESS, MIB, SHORT, useRig } from '../burnin/rig.ts';
import { disk, simulate } from '../hosts/support.ts';
import { httpClient } from '../support/http.ts';

const rig = useRig({ ADMIN_TOKEN: 'the-admin-token', READONLY_TOKEN: 'the-read-only-token' });
const SECTORS = (64 * MIB) / 512;
const SECRET = 'their diary';

async function add(spec?) {
  const drive = rig.add(spec);
  await drive.listed();
  const request = (command, more = {}) => rig.app.http.post(`drives/${drive.id}/commands`, { command, ...more });
  async function ask(command, more?) {
    const { status, body } = await request(command, more);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }
  async function refusal(command, more?) {
    const { status, body } = await request(command, more);
    return `${status} ${body.error?.code}: ${body.error?.message}`;
  }
  const audit = async () => (await rig.app.http.read(`audit?event=drive_command&drive_id=${drive.id}`)).reverse();
  return Object.assign(drive, { ask, refusal, audit });
}

describe.concurrent('raw commands', () => {
  test('an ATA drive tells its identity, size, attributes and logs', async () => {
    const drive = await add({ size_bytes: 20e12, smart: { reallocated: 70_000 } });
    const { hex, decoded } = await drive.ask('identify');
    expect(hex).toHaveLength(1024);
    expect(decoded).toEqual({
      ...{ model: 'ST8000VN004', serial: drive.serial, firmware: 'SN04', wwn: drive.sim.wwn, rotation_rate: 7200 },
      ...{ sectors: 20e12 / 512, sector_bytes: 512, physical_sector_bytes: 4096, checksum_ok: true },
    });
    expect(await drive.ask('inquiry')).toMatchObject({ protocol: 'scsi', decoded: { vendor: 'ATA' } });
    expect((await drive.ask('read_capacity')).decoded.size_bytes).toBe(20e12);
    const smart = (await drive.ask('smart_data')).decoded;
    expect(smart.attributes).toContainEqual({ id: 5, flags: 0x33, value: 100, worst: 100, raw: 70_000 });
    const { directory, pages } = (await drive.ask('read_log', { address: 0, pages: 8 })).decoded;
    expect([pages, directory.map(({ address }) => address)]).toEqual([1, [1, 6]]);
    expect((await drive.ask('read_log', { address: 6 })).decoded).toMatchObject({ checksum_ok: true });
    expect(await drive.refusal('read_log', { address: 3 })).toMatch(/^409 command_failed.*0x03 does not exist/);
  });

  test('SCSI and NVMe drives answer what their protocols have, and say what to try for the rest', async () => {
    const [sas, nvme] = await Promise.all([add({ kind: 'scsi' }), add({ kind: 'nvme', sector_bytes: 4096 })]);
    expect((await sas.ask('inquiry')).decoded).toMatchObject({ vendor: 'SEAGATE', product: 'ST8000VN004' });
    expect(await sas.refusal('identify')).toMatch(/^409 unsupported_command.*SCSI.*Try inquiry/);
    expect(await sas.refusal('read_log', { address: 0 })).toMatch(/^409 unsupported_command/);
    expect(await nvme.ask('identify')).toMatchObject({ hex: expect.stringMatching(/^.{8192}$/) });
    expect((await nvme.ask('read_capacity')).decoded).toMatchObject({ sectors: SECTORS / 8, sector_bytes: 4096 });
    expect((await nvme.ask('smart_data')).decoded.health).toMatchObject({ power_on_hours: 3, available_spare: 100 });
    expect((await nvme.ask('read_log', { address: 2, pages: 64 })).decoded.pages).toBe(1);
    expect(await nvme.refusal('inquiry')).toMatch(/^409 unsupported_command.*Try identify/);
    expect(await nvme.refusal('read_log', { address: 4 })).toMatch(/^400.*address: .*0x04/);
    expect(await nvme.refusal('read_sectors', { lba: 0, count: 257 })).toMatch(/^400.*count: .*at most 256/);
  });

  test("they pass a bridge, and SCSI's commands are answered by the bridge itself", async () => {
    const docked = await add({ bridge: { serial: 'DOCK1', model: 'Dock', smart: 'sat' } });
    expect((await docked.ask('identify')).decoded.serial).toBe(docked.serial);
    expect((await docked.ask('inquiry')).decoded.product).toBe('Dock');
    expect((await docked.ask('read_sectors', { lba: 0 })).hex).toBe('00'.repeat(512));
  });

  test('sectors come with their time, and are in no log; failures are audited too', async () => {
    const flaws = [{ offset: 2 * MIB, kind: 'unreadable' }];
    const drive = await add({ flaws, slow_reads: [{ offset: MIB, milliseconds: 900 }] });
    drive.sim.medium.write({ from: MIB, to: 2 * MIB }, SECRET);
    const { hex, milliseconds } = await drive.ask('read_sectors', { lba: 2048, count: 2048, operator: 'Ann' });
    expect([hex.length, Math.floor(milliseconds)]).toEqual([2 * MIB, 900]);
    expect(Buffer.from(hex, 'hex').toString()).toMatch(new RegExp(`^${SECRET}`));
    expect(await drive.refusal('read_sectors', { lba: 4095, count: 2 })).toMatch(
      /^409 unreadable_sector.*sectors 4,095 to 4,096.*7000 ms.*smaller count/,
    );
    await drive.ask('read_sectors', { lba: SECTORS - 1 });
    expect(await drive.refusal('read_sectors', { lba: SECTORS - 1, count: 2 })).toMatch(/^400.*count: .*at most 1$/);
    expect(await drive.refusal('read_sectors', { lba: SECTORS })).toMatch(/^400.*lba: .*ends with sector 131,071/);

    const audit = await drive.audit();
    expect(audit.map(({ message }) => / (gave|failed)/.exec(message)[1]).join()).toBe('gave,failed,gave,failed,failed');
    expect(audit[0]).toMatchObject({ operator: 'Ann', message: expect.stringContaining('2,048 to 4,095') });
    expect(JSON.stringify(audit) + rig.app.output()).not.toMatch(new RegExp(`${SECRET}|${hex.slice(0, 16)}`));
    expect(drive.writes()).toEqual([]);
  });

  test('only the list is taken, only harmless logs, and only from an admin', async () => {
    const drive = await add();
    const wrong = [
      ['write_sectors'],
      [undefined],
      ['identify', { opcode: 0xf4 }],
      ['read_sectors', { lba: '0; reboot' }],
      ['read_sectors', { lba: -1 }],
      ['read_sectors', { lba: 0, count: 2049 }],
      ['read_log', { address: 0, pages: 65 }],
      ...[0x10, 0x21, 0xa6, 0xe0, 0xe1].map((address) => ['read_log', { address }]),
    ];
    for (const words of wrong)
      expect(await drive.refusal(...words), JSON.stringify(words)).toMatch(/^400 invalid_input/);
    const viewer = httpClient(rig.app.url, 'the-read-only-token');
    const { status } = await viewer.post(`drives/${drive.id}/commands`, { command: 'read_sectors', lba: 0 });
    expect([status, drive.sim.record]).toEqual([403, []]);
  });

  test("a drive's sectors wait for its job to be paused", async () => {
    const drive = await add(ENDLESS);
    await drive.start(SHORT);
    await drive.testing();
    await drive.ask('identify');
    expect(await drive.refusal('read_sectors', { lba: 0 })).toMatch(/^409 drive_busy.*Pause it/);
    await drive.pause();
    await drive.reaches('paused');
    await drive.ask('read_sectors', { lba: 0 });
  });
});

test("a drive that has gone is missing, and its name's next drive is not read", async () => {
  const drive = await add();
  const name = rig.host.nameOf(drive.serial);
  rig.host.pull(drive.serial);
  const next = rig.add();
  expect(rig.host.nameOf(next.serial)).toBe(name);
  expect(await drive.refusal('read_sectors', { lba: 0 })).toMatch(/^409 drive_missing.*Plug it in/);
  expect(next.sim.record).toEqual([]);
  rig.host.plug(drive.serial);
  expect((await drive.ask('identify')).decoded.serial).toBe(drive.serial);
  expect((await rig.app.http.post('drives/NOSUCH/commands', { command: 'identify' })).status).toBe(404);
});

test('a RAID controller passes on the commands but not the sectors, for as long as the slot has that drive', async () => {
  const { host, drive, simulated } = await simulate([disk('SLOT3', { raid_slot: 3 })]);
  const member = await drive('SLOT3');
  expect((await host.command(member, { command: 'identify' })).decoded.serial).toBe('SLOT3');
  await expect(host.command(member, { command: 'read_sectors', lba: 0, count: 1 })).rejects.toThrow(/RAID.*HBA/);
  simulated.drive('SLOT3').spec.raid_slot = 4;
  simulated.add(disk('OTHER', { raid_slot: 3 }));
  await expect(host.command(member, { command: 'smart_data' })).rejects.toMatchObject({ kind: 'moved' });
});

test('a missing tool and a host that is away are named', async () => {
  const drive = await add();
  rig.host.missingTools.add('smartctl');
  expect(await drive.refusal('identify')).toMatch(/^503 host_unavailable.*Install the package smartmontools/);
  await rig.host.powerOff();
  expect(await drive.refusal('read_sectors', { lba: 0 })).toMatch(/^503 host_unavailable/);
  expect(await drive.audit()).toHaveLength(2);
});
