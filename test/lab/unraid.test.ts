import { expect, onTestFinished, test } from 'vitest';
import { asRoot, reachLab, traffic } from '../virtual-host/lab.ts';

test("an Unraid array's members are in use, in the list and in the guard, whether it is started or stopped", async () => {
  const { host, scanOf } = await reachLab();
  const serials = ['LAB-GOOD', 'LAB-SLOW', 'LAB-NVME', 'LAB-SAS'];
  const before = await host.drives(0);
  const [parity, data, nvme, sas] = serials.map((serial) => before.find(({ id }) => id === serial));
  const idOf = ({ devname }) => asRoot(`udevadm info --query=property --value --property=ID_SERIAL /dev/${devname}`);
  const tables = {
    started: [
      'mdState=STARTED',
      ...[`rdevName.0=${parity.devname}`, `rdevName.1=${data.devname}1`, `rdevName.2=${nvme.devname}p1`],
      ...['diskId.3=', 'rdevName.3=', `rdevName.29=${sas.devname}`],
    ],
    stopped: [
      'mdState=STOPPED',
      ...[`diskId.0=${await idOf(parity)}`, 'rdevName.0=', 'diskId.1=ata-Another_Name_LAB-SLOW'],
      ...[`diskId.2=${await idOf(nvme)}`, 'diskId.3=LAB_SATA_DISK_LAB-BADGER', `diskId.29=${await idOf(sas)}`],
    ],
  };
  const written = () => Promise.all(serials.map(async (serial) => (await traffic(serial)).written));
  const writtenBefore = await written();
  await asRoot(': >/run/table && mount --bind /run/table /proc/mdstat');
  onTestFinished(() => asRoot('umount /proc/mdstat'));

  for (const table of Object.values(tables)) {
    await asRoot(`cat >/run/table <<END\n${table.join('\n')}\nEND`);
    const members = (await host.drives(0)).filter(({ availability_reason }) => /Unraid/.test(availability_reason));
    expect(
      Object.fromEntries(members.map((each) => [each.id, `${each.availability} ${each.availability_reason}`])),
    ).toEqual({
      'LAB-GOOD': expect.stringMatching(/^in_use It is the parity disk/),
      'LAB-SLOW': expect.stringMatching(/^in_use It is disk 1/),
      'LAB-NVME': expect.stringMatching(/^in_use It is disk 2/),
      'LAB-SAS': expect.stringMatching(/^in_use It is the second parity disk/),
    });
    expect((await scanOf(parity).run()).end).toEqual({ how: 'used', detail: 'array 0' });
    expect((await scanOf(data, 'fast').run()).end).toEqual({ how: 'used', detail: 'array 1' });
  }
  expect(await written()).toEqual(writtenBefore);
});
