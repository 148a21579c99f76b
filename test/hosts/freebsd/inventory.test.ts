import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { named } from '../support.ts';
import { startFreeBsd } from './host.ts';
import { bsdDisk, FSTAT, layer, openBy, part, SWAPINFO, zpoolStatus } from './transcripts.ts';

const HELD = [1, 1, 2];
const byName = async (host, pick) =>
  Object.fromEntries((await host.drives(0)).map((drive) => [drive.devname, pick(drive)]));

describe.runIf(process.platform === 'linux')("FreeBSD's drive list", () => {
  test('knows its machine by the boot id, or where there is none by its UUID and boot time', async () => {
    for (const command of ['sysctl -xn kern.boot_id', 'sysctl -n kern.hostuuid kern.boottime']) {
      const { host } = await startFreeBsd([], { [command]: 'of this boot' });
      await host.missingTool(null);
      expect(host.bootId()).toBe('of this boot');
    }
  });

  test('tells kinds, bridges, controllers and paths apart', async () => {
    const sas = { ident: '5PG3S20', descr: 'HGST HUH721010AL5200', lunid: '5000CCA266012345' };
    const { host } = await startFreeBsd(
      [
        bsdDisk('ada0', { ident: '     WD-WCC7K1', lunid: '50014ee2b5a1c3d4' }),
        bsdDisk('cd0', { bytes: 0, ident: '(null)' }),
        bsdDisk('da0', { descr: 'ATA ST4000VN006-3CW1' }),
        bsdDisk('da1', sas),
        bsdDisk('da10', sas),
        bsdDisk('da2', { descr: 'SanDisk Ultra' }),
        bsdDisk('da3', { ident: '(null)' }),
        bsdDisk('da4', { sector: 520 }),
        bsdDisk('mfid0'),
        bsdDisk('nvd0'),
      ],
      {
        'nvmecontrol nsid nvd0': 'nvme2\t1',
        'camcontrol devlist -v': [
          'scbus1 on mps0 bus 0:',
          '<ATA ST4000VN006-3CW1 SC60>        at scbus1 target 0 lun 0 (pass1,da0)',
          'scbus2 on umass-sim0 bus 0:',
          '<SanDisk Ultra 1.00>               at scbus2 target 0 lun 0 (da2,pass4)',
        ].join('\n'),
      },
    );
    const unusable = (reason) => ({ availability: 'unusable', availability_reason: expect.stringContaining(reason) });
    expect(await host.drives(0)).toMatchObject([
      { id: 'WD-WCC7K1', kind: 'ata', wwn: '0x50014ee2b5a1c3d4', size_bytes: 4_194_816, availability: 'free' },
      { devname: 'da0', kind: 'ata', model: 'ST4000VN006-3CW1', device: { smart_type: 'sat' } },
      { id: '5PG3S20', kind: 'scsi', paths: [{}, { name: 'da10' }], availability: 'free' },
      { devname: 'da2', transport: 'usb' },
      unusable('no serial'),
      unusable('520 bytes'),
      unusable("RAID controller's volume"),
      { devname: 'nvd0', kind: 'nvme', device: { smart_path: '/dev/nvme2' } },
    ]);
  });

  test('knows LUNs, namespaces and zoned drives', async () => {
    const lun = (name, lunid) => bsdDisk(name, { ident: 'ZVV01', lunid });
    const { host } = await startFreeBsd(
      [
        ...[lun('da0', '5000c50000000b10'), lun('da1', '5000c50000000b11'), bsdDisk('da2')],
        ...['nda0', 'nda1'].map((name) => bsdDisk(name, { ident: 'S6B0N02' })),
      ],
      {
        'nvmecontrol nsid nda0': 'nvme0\t1',
        'nvmecontrol nsid nda1': 'nvme0\t2',
        'camcontrol devlist -v': [0, 1]
          .map((n) => `<SEAGATE> at scbus1 target 4 lun ${n} (pass${n},da${n})`)
          .join('\n'),
        'sysctl -i kern.cam.da kern.cam.ada':
          'kern.cam.da.0.zone_mode: Not Zoned\nkern.cam.da.2.zone_mode: Host Managed',
      },
    );
    expect(Object.values(await byName(host, ({ id, availability }) => `${id} ${availability}`))).toEqual([
      ...['ZVV01-lun0 free', 'ZVV01-lun1 free', 'SNDA2 unusable', 'S6B0N02-ns1 free', 'S6B0N02-ns2 free'],
    ]);
  });

  test('says what uses each drive, or what is on it', async () => {
    const zfs = (name, ...more) => [part(`${name}p2`, 'freebsd-zfs'), ...more];
    const { host } = await startFreeBsd(
      [
        bsdDisk('ada0', { mode: HELD, on: zfs('ada0') }),
        bsdDisk('ada1', {
          mode: HELD,
          on: zfs('ada1', layer(2, 'LABEL', 'gptid/1f0e'), layer(3, 'ELI', 'gptid/1f0e.eli')),
        }),
        bsdDisk('ada2', { on: zfs('ada2', layer(2, 'LABEL', 'gptid/77aa')) }),
        bsdDisk('ada3'),
        bsdDisk('ada4', { mode: HELD, on: [part('ada4p1', 'freebsd-swap')] }),
        bsdDisk('ada5', { mode: HELD, on: [layer(1, 'LABEL', 'ufs/backup')] }),
        bsdDisk('ada6', { mode: HELD, on: [layer(1, 'MIRROR', 'mirror/gm0')] }),
        bsdDisk('ada7', { mode: [1, 1, 1] }),
        bsdDisk('ada8', { on: zfs('ada8') }),
        bsdDisk('ada9', { on: [layer(1, 'LABEL', 'ntfs/Photos')] }),
      ],
      {
        'zpool status -P':
          zpoolStatus('zroot', '/dev/ada0p2  ONLINE  0 0 0') +
          zpoolStatus(
            'tank',
            '/dev/gptid/1f0e.eli  ONLINE  0 0 0',
            '8812734  OFFLINE  0 0 0  was /dev/gptid/77aa.eli',
            '9912345  UNAVAIL  0 0 0  was /dev/ada3',
          ),
        'mount -p': 'zroot/ROOT/default\t/\tzfs\trw\t0 0\n/dev/ufs/backup\t/mnt/backup\tufs\trw\t2 2',
        swapinfo: `${SWAPINFO}\n/dev/ada4p1  2097152  0  2097152  0%`,
      },
    );
    const reasons = {
      ada0: /^in_use.*boot drive/,
      ada1: /^in_use.*imported pool tank/,
      ada2: /^in_use.*imported pool tank/,
      // The replacement of a lost member.
      ada3: /^free/,
      ada4: /^in_use.*swap/,
      ada5: /^in_use.*mounted at \/mnt\/backup/,
      ada6: /^in_use.*held by the GEOM mirror device mirror\/gm0/,
      ada7: /^in_use.*held by GEOM \(its access counts are r1w1e1\)/,
      ada8: /^has_data.*a partition table \(gpt\), a ZFS partition, ada8p2/,
      ada9: /^has_data.*ntfs on ada9/,
    };
    const shown = await byName(host, (drive) => `${drive.availability} ${drive.availability_reason}`);
    for (const [name, reason] of Object.entries(reasons)) expect(shown[name], name).toMatch(reason);
  });

  test("takes neither the app's own scan nor a program that has just opened a drive for a use", async () => {
    const bsd = await startFreeBsd([bsdDisk('ada0', { mode: [2, 2, 0] }), bsdDisk('ada1', { mode: [1, 0, 0] })]);
    const ours = [openBy('badblocks', 70, 3, '/dev/ada0'), openBy('badblocks', 70, 8, bsd.at('var/run/drive-burnin'))];
    bsd.say({ fstat: [FSTAT, ...ours, openBy('dd', 90, 3, '/dev/ada1')].join('\n') });
    expect(await byName(bsd.host, (drive) => drive.availability)).toEqual({ ada0: 'free', ada1: 'free' });
    vi.setSystemTime(Date.now() + 31_000);
    onTestFinished(() => void vi.useRealTimers());
    expect(await byName(bsd.host, (drive) => drive.availability_reason)).toEqual({
      ada0: expect.stringContaining('No partition table'),
      ada1: expect.stringContaining('kept open by dd (process 90)'),
    });
  });

  test.each(['geom', 'sysctl', 'zpool', 'mount', 'swapinfo', 'fstat', 'camcontrol'])(
    'fails if %s does',
    async (tool) => {
      const { host, breakTool } = await startFreeBsd([bsdDisk('ada0')]);
      breakTool(tool);
      await expect(host.drives(0)).rejects.toThrow(`${tool}: Input/output error`);
    },
  );

  test('is checked with the names of its own packages', async () => {
    const { check, host, replaceTool } = await startFreeBsd([bsdDisk('ada0')]);
    replaceTool('perl');
    const result = await check();
    expect(named(result, 'Drives').text).toBe('FreeBSD lists 1 drive.');
    expect(named(result, 'smartctl').state).toBe('warning');
    expect(named(result, 'perl or python3').text).toContain('Install the package perl5');
    replaceTool('lockf');
    expect(await host.missingTool('thorough')).toContain('no lockf. It is part of the base system');
  });
});
