import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LSBLK_COLUMNS } from '../../src/parsers/linux-inventory.ts';
import { hasTools, startConfinedHost } from '../support/confined-host.ts';
import { startFreeBsd } from './freebsd/host.ts';
import { bsdDisk } from './freebsd/transcripts.ts';
import { reach } from './support.ts';
import { answersOf, ENCLOSURE } from './truenas-server.ts';

const SHELF = '0x500304800000007f';
const RECORD = `echo "\${0##*/} $*" >>"$ROOT/ran"`;

function controls({ at, host }) {
  const listed = async (id) => (await host.drives(1)).find((drive) => drive.id === id);
  return {
    listed,
    locate: async (id, on = true) => host.locate(await listed(id), on),
    /** The stand-ins that ran since this was last asked. */
    ran() {
      const lines = existsSync(at('ran')) ? readFileSync(at('ran'), 'utf8').trim().split('\n') : [];
      rmSync(at('ran'), { force: true });
      return lines.map((line) => line.replace(at(), ''));
    },
  };
}

/** The real Linux scripts, on a sysfs of plain files. */
async function startLinux() {
  const { login, at, replaceTool } = await startConfinedHost();
  function write(path, text = '') {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), `${text}\n`);
  }
  function plug(name, serial, { bay = '', enclosure = '1:0:9:0', id = SHELF, address = '' } = {}) {
    const row = { NAME: name, KNAME: name, TYPE: 'disk', SERIAL: serial, WWN: `0x5${serial}`, SIZE: 2 ** 30, RO: 0 };
    write(`rows/${name}`, LSBLK_COLUMNS.map((key) => `${key}="${{ ...row, 'LOG-SEC': 512 }[key] ?? ''}"`).join(' '));
    write(`dev/${name}`);
    write(`sys/block/${name}/device/serial`, serial);
    write(`sys/block/${name}/device/block/${name}/dev`);
    if (address) write(`sys/block/${name}/device/sas_address`, address);
    if (!bay) return;
    const folder = `sys/class/enclosure/${enclosure}`;
    write(`${folder}/id`, id);
    if (!existsSync(at(folder, bay))) write(`${folder}/${bay}/locate`, '0');
    symlinkSync(at(folder, bay), at(`sys/block/${name}/device/enclosure_device:${bay}`));
    symlinkSync(at(`sys/block/${name}/device`), at(folder, bay, 'device'));
  }
  const bays = () =>
    readdirSync(at('sys/class/enclosure')).flatMap((enclosure) =>
      readdirSync(at('sys/class/enclosure', enclosure))
        .filter((name) => name !== 'id')
        .map((bay) => `${enclosure}/${bay}`),
    );
  function pull(name) {
    for (const path of [`rows/${name}`, `dev/${name}`, `sys/block/${name}`]) rmSync(at(path), { recursive: true });
    for (const link of bays().map((bay) => at('sys/class/enclosure', bay, 'device')))
      if (!existsSync(link)) rmSync(link, { force: true });
  }
  const lit = () => bays().filter((bay) => readFileSync(at('sys/class/enclosure', bay, 'locate'), 'utf8') === '1\n');
  for (const folder of ['rows', 'sys/class/enclosure']) mkdirSync(at(folder), { recursive: true });
  replaceTool('uname', 'echo Linux');
  replaceTool('id', 'echo 0');
  replaceTool('lsblk', 'cat "$ROOT"/rows/* 2>/dev/null; [ ! -f "$ROOT/after-listing" ] || . "$ROOT/after-listing"');
  const { host } = reach(login);
  return { host, at, replaceTool, write, plug, pull, lit, ...controls({ at, host }) };
}

describe.runIf(hasTools('perl'))('on Linux', () => {
  test("the listing names each drive's bay, and only that bay is lit, by whichever path knows it", async () => {
    const { plug, listed, locate, lit, replaceTool, ran } = await startLinux();
    replaceTool('ledctl', RECORD);
    plug('sda', 'AAA1', { bay: 'Slot 01' });
    plug('sdb', 'BBB2');
    plug('sdc', 'BBB2', { bay: 'SLOT 002,$(x) * ' });
    plug('sdd', 'CCC3', { bay: 'Slot\t03' });
    expect(await Promise.all(['AAA1', 'BBB2', 'CCC3'].map(listed))).toMatchObject([
      { enclosure_slot: 'Slot 01' },
      { enclosure_slot: 'SLOT 002', paths: [{}, { name: 'sdc' }] },
      { enclosure_slot: null },
    ]);
    expect(await locate('BBB2')).toEqual({ way: 'sysfs' });
    expect(lit()).toEqual(['1:0:9:0/SLOT 002,$(x) * ']);
    await locate('AAA1');
    await locate('BBB2', false);
    expect([lit(), ran()]).toEqual([['1:0:9:0/Slot 01'], []]);

    plug('sde', 'DDD4', { bay: 'Slot 01', enclosure: '2:0:9:0', id: '0x51' });
    expect((await listed('DDD4')).enclosure_slot).toBe('Slot 01 of 0x51');
  });

  test("a name that another drive takes after the listing doesn't light that one's bay", async () => {
    const { host, plug, listed, lit, write } = await startLinux();
    plug('sda', 'AAA1', { bay: 'Slot 01' });
    plug('sdb', 'BBB2', { bay: 'Slot 02' });
    const drive = await listed('AAA1');
    const swap = 'cd "$ROOT/sys/block" && mv sda other && mv sdb sda && mv other sdb';
    write('after-listing', `rm "$ROOT/after-listing"; ${swap}`);
    expect(await host.locate(drive, true)).toEqual({ way: 'sysfs' });
    expect(lit()).toEqual(['1:0:9:0/Slot 01']);

    await host.locate(drive, false);
    write('after-listing', swap);
    expect((await host.locate(drive, true)).why).toMatch(/names keep changing/);
    expect(lit()).toEqual([]);
  });

  test('the bay of a drive that has vanished is lit, unless another drive is in it', async () => {
    const { host, plug, pull, listed, lit, at } = await startLinux();
    plug('sda', 'AAA1', { bay: 'Slot 01', enclosure: '2:0:9:0' });
    plug('sdb', 'BBB2', { bay: 'Slot 01', id: '0x51' });
    plug('sdc', 'CCC3', { bay: 'Slot 01', enclosure: '3:0:9:0', id: '0x0' });
    const [known, , nameless] = await host.drives(1);
    for (const name of ['sda', 'sdb', 'sdc']) pull(name);
    expect(await host.locate(known, true)).toEqual({ way: 'sysfs' });
    expect((await host.locate(nameless, true)).why).toMatch(/last in the bay "Slot 01".*only through the drive/);
    expect(lit()).toEqual(['2:0:9:0/Slot 01']);

    plug('sdd', 'NEW4', { bay: 'Slot 01', enclosure: '2:0:9:0' });
    expect(await listed('NEW4')).toBeDefined();
    expect(await host.locate(known, false)).toEqual({ way: 'sysfs' });
    expect((await host.locate(known, true)).why).toMatch(/now holds sdd/);
    expect(lit()).toEqual([]);
    rmSync(at('sys/class/enclosure/2:0:9:0'), { recursive: true });
    expect((await host.locate(known, true)).why).toMatch(/no longer lists that bay/);
  });

  test('with no link in sysfs, sg_ses asks only enclosures, and then ledctl is tried', async () => {
    const { plug, locate, write, replaceTool, ran } = await startLinux();
    plug('sda', 'AAA1', { address: '0x5000c500aabbccdd' });
    for (const [name, type] of Object.entries({ sg0: 0, sg1: 13, sg2: 13 }))
      write(`sys/class/scsi_generic/${name}/device/type`, `${type}`);
    expect((await locate('AAA1')).why).toMatch(/no locate light for sda.*install sg3-utils or ledmon/);

    replaceTool('sg_ses', `${RECORD}; [ "\${3##*/}" = sg2 ]`);
    expect([await locate('AAA1'), await locate('AAA1', false)]).toEqual([{ way: 'sg_ses' }, { way: 'sg_ses' }]);
    expect(ran()).toEqual(
      ['set', 'clear'].flatMap((verb) =>
        ['sg1', 'sg2'].map((name) => `sg_ses --sas-addr=0x5000c500aabbccdd --${verb}=ident /dev/${name}`),
      ),
    );

    replaceTool('sg_ses', 'exit 99');
    replaceTool('ledctl', RECORD);
    expect([await locate('AAA1'), ran()]).toEqual([{ way: 'ledctl' }, ['ledctl --listed-only locate=/dev/sda']]);
    replaceTool('ledctl', `${RECORD}; [ $# = 1 ] || { echo "ledctl: unrecognized option '$1'"; exit 1; }`);
    expect([await locate('AAA1', false), ran().at(-1)]).toEqual([{ way: 'ledctl' }, 'ledctl locate_off=/dev/sda']);
    replaceTool('ledctl', 'echo "ledctl: device not supported"');
    expect((await locate('AAA1')).why).toMatch(/With sg_ses: exit status 99\. With ledctl: it doesn't support/);
  });

  test('TrueNAS sets the light where it knows the slot, in the words of its release, and reads no drive for it', async () => {
    const { plug, locate, write, replaceTool, ran, lit } = await startLinux();
    const disks = [
      { name: 'sda', serial: 'AAA1', slot: 7 },
      { name: 'sdb', serial: 'BBB2', slot: 8, light: false },
    ];
    for (const { name, serial } of disks) plug(name, serial, { bay: name });
    for (const [method, answer] of Object.entries(answersOf(25.1, disks)))
      write(`answers/${method}`, JSON.stringify(answer));
    const takes = (statuses) =>
      replaceTool(
        'midclt',
        `${RECORD}; [ $# = 3 ] || exec cat "$ROOT/answers/$2"
        case $3 in ${statuses}) echo null ;; *) echo '[EINVAL] status: Invalid choice'; exit 1 ;; esac`,
      );
    const set = (status) =>
      `midclt call enclosure2.set_slot_status {"enclosure_id":"${ENCLOSURE}","slot":7,"status":"${status}"}`;
    const asked = () => ran().filter((line) => !/query$|boot\.get_disks$/.test(line));

    takes('*ON*|*OFF*');
    expect([await locate('AAA1'), await locate('AAA1', false)]).toEqual([{ way: 'truenas' }, { way: 'truenas' }]);
    expect(asked()).toEqual([set('ON'), set('OFF')]);
    takes('*IDENT*');
    expect([await locate('AAA1'), asked().at(-1), lit()]).toEqual([{ way: 'truenas' }, set('IDENT'), []]);

    expect([await locate('BBB2'), asked()]).toEqual([{ way: 'sysfs' }, []]);
    write('answers/enclosure2.query', '[{}]');
    expect(await locate('AAA1')).toEqual({ way: 'sysfs' });
  });
});

test.runIf(hasTools('perl'))('on FreeBSD sesutil sets the light, of a drive that is still under its name', async () => {
  const disk = bsdDisk('da0', { ident: 'ZL2ABC' });
  const { host, at, replaceTool, show } = await startFreeBsd([disk]);
  const { listed, locate, ran } = controls({ at, host });
  const drive = await listed('ZL2ABC');
  replaceTool('sesutil', "echo 'sesutil: No SES devices found' >&2; exit 1");
  expect((await locate('ZL2ABC')).why).toMatch(/With sesutil: sesutil: No SES devices found\./);
  replaceTool('sesutil', RECORD);
  expect([await locate('ZL2ABC'), await locate('ZL2ABC', false)]).toEqual([{ way: 'sesutil' }, { way: 'sesutil' }]);
  expect(ran()).toEqual(['sesutil locate da0 on', 'sesutil locate da0 off']);

  show([{ ...disk, ident: 'OTHER1' }]);
  expect([(await host.locate(drive, true)).why, ran()]).toEqual([expect.stringMatching(/no longer attached/), []]);
});
