import { expect, test } from 'vitest';
import { listed, saveSmart, startApi } from '../api/support.ts';

const WWN = '0x5000c500a1b2c3d4';

test.each([
  ['the same serial', { serial: 'zl2abc', wwn: null }, 'unusable'],
  ['its WWN and a longer form of its serial', { serial: 'ZL2ABC0000C1234567', wwn: WWN }, 'unusable'],
  ['only its WWN', { serial: 'OTHER', wwn: WWN }, 'free'],
  ['only a longer serial', { serial: 'ZL2ABCD', wwn: '0x5000c500ffffffff' }, 'free'],
  ['its WWN and no serial', { serial: '', wwn: WWN }, 'free'],
])('a drive, where another host lists one with %s', async (_, other, availability) => {
  const { store, get } = await startApi();
  store.sightings.save('default', [listed('ZL2ABC', { wwn: WWN })]);
  store.sightings.save('bench', [listed('theirs', other)]);
  expect((await get('drives/ZL2ABC')).body.availability).toBe(availability);
});

test("a moved drive keeps its SMART, but not the way to it through the other host's controller", async () => {
  const { store } = await startApi();
  store.sightings.save('default', [listed('A')]);
  saveSmart(store, 'A');
  store.sightings.save('bench', [listed('A', { devname: 'sdq' })]);
  expect(store.drives.get('A')).toMatchObject({ host_id: 'default', devname: 'sda', device_type: 'sat' });
  store.sightings.save('default', []);
  expect(store.drives.get('A')).toMatchObject({
    host_id: 'bench',
    devname: 'sdq',
    device_type: null,
    smart: { kind: 'ata' },
  });
});
