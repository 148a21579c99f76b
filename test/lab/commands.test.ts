import { expect, onTestFinished, test } from 'vitest';
import { contentsOf, reachLab, setSmart, traffic } from '../virtual-host/lab.ts';

const SERIALS = ['LAB-BAD', 'LAB-4KN', 'LAB-NVME', 'LAB-LVM'];

test('raw commands get the real bytes of SATA, SCSI and NVMe drives, and write nothing', async () => {
  // The drive has a log directory only with this.
  await setSmart('LAB-BAD', { statistics: 7 });
  onTestFinished(() => setSmart('LAB-BAD', { statistics: -1 }));
  const { host } = await reachLab('asker');
  const drives = await host.drives(0);
  const ask = (serial, command, more = {}) =>
    host.command(
      drives.find(({ id }) => id === serial),
      { command, ...more },
    );
  const decoded = async (...words) => (await ask(...words)).decoded;
  const written = () => Promise.all(SERIALS.map(async (serial) => (await traffic(serial)).written));
  const before = await written();

  expect(await decoded('LAB-BAD', 'identify')).toMatchObject({ serial: 'LAB-BAD', sector_bytes: 512 });
  const { attributes, checksum_ok } = await decoded('LAB-BAD', 'smart_data');
  expect([checksum_ok, attributes.find(({ id }) => id === 12).raw]).toEqual([true, 3]);
  expect(await decoded('LAB-BAD', 'read_log', { address: 0, pages: 4 })).toMatchObject({
    pages: 1,
    directory: expect.arrayContaining([expect.objectContaining({ address: 4, name: 'Device statistics' })]),
  });
  await expect(ask('LAB-BAD', 'read_sectors', { lba: 300000, count: 1 })).rejects.toMatchObject({
    code: 'unreadable_sector',
  });

  const { size_bytes } = drives.find(({ id }) => id === 'LAB-4KN');
  expect(await decoded('LAB-4KN', 'inquiry')).toMatchObject({ vendor: 'LAB' });
  expect(await decoded('LAB-4KN', 'read_capacity')).toMatchObject({ sector_bytes: 4096, size_bytes });

  expect(await decoded('LAB-NVME', 'identify')).toMatchObject({ serial: 'LAB-NVME' });
  expect(await decoded('LAB-NVME', 'read_capacity')).toMatchObject({ sectors: 262144, sector_bytes: 512 });
  expect(await decoded('LAB-NVME', 'smart_data')).toMatchObject({ health: { temperature_c: 50 } });

  const { hex, milliseconds } = await ask('LAB-LVM', 'read_sectors', { lba: 1, count: 64 });
  expect(hex).toBe((await contentsOf('LAB-LVM')).toString('hex', 512, 65 * 512));
  expect(hex).toMatch(/[1-9a-f]/);
  expect(milliseconds).toBeGreaterThan(0);
  expect(await written()).toEqual(before);
});
