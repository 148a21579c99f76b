import { expect, test } from 'vitest';
import { listedDriveSchema } from '../../src/domain/drive/drive.ts';
import { disk, simulate } from '../hosts/support.ts';
import { expectError, expectInvalid, listed, startApi } from './support.ts';

async function shelf() {
  const { simulated, host, settings, calls } = await simulate([
    disk('ASLEEP1', { bay: 4 }),
    disk('LOOSE2'),
    disk('RAID3', { raid_slot: 0 }),
  ]);
  const all = [{ ...host, settings }];
  const api = await startApi({ hosts: { list: () => all, inUse: () => all, require: () => all[0] } });
  const drives = await host.drives(0);
  api.store.sightings.save('default', listedDriveSchema.array().parse(drives));
  return { ...api, simulated, calls, locate: (id, body = { on: true }) => api.post(`drives/${id}/locate`, body) };
}

test("it sets a bay's light, on record, while the drive sleeps and after it has vanished", async () => {
  const { locate, simulated, calls, get, store } = await shelf();
  simulated.drive('ASLEEP1').asleep = true;
  calls.length = 0;
  expect(await locate('sda', { on: true, operator: 'Sam' })).toMatchObject({
    status: 200,
    body: { on: true, way: 'sysfs' },
  });
  expect([...simulated.litBays]).toEqual([4]);
  expect(calls.map(([name]) => name)).toEqual(['inventory', 'locate_drive']);
  expect((await get('audit?event=drive_located')).body).toMatchObject([{ operator: 'Sam', drive_id: 'ASLEEP1' }]);
  expect((await get('drives/ASLEEP1')).body).toMatchObject({ enclosure_slot: 'Slot 04', scsi_address: '0:0:0:0' });

  simulated.pull('ASLEEP1');
  store.sightings.save('default', []);
  expect((await locate('ASLEEP1', { on: false })).body).toEqual({ on: false, way: 'sysfs' });
  expect([...simulated.litBays]).toEqual([]);
  await locate('ASLEEP1');
  simulated.add(disk('NEXT4', { bay: 4 }));
  expect([...simulated.litBays]).toEqual([4]);
  expect(expectError(await locate('ASLEEP1'), 409, 'cannot_locate').message).toMatch(/"Slot 04".*now holds sda/);
});

test('it says why not, and records nothing then', async () => {
  const { locate, simulated, get, store } = await shelf();
  const why = async (id) => expectError(await locate(id), 409, 'cannot_locate').message;
  expect(await why('LOOSE2')).toMatch(/LOOSE2 can't be turned on.*backplane.*install ledmon/);
  expect(await why('RAID3')).toMatch(/RAID controller.*storcli/);
  store.sightings.save('nas2', [listed('FAR4')]);
  expect(await why('FAR4')).toMatch(/nas2, which is no longer set/);

  expectError(await locate('NONE'), 404, 'no_such_drive');
  expectInvalid(await locate('ASLEEP1', {}), 'on');
  expectInvalid(await locate('ASLEEP1', { on: 'true' }), 'on');
  expectInvalid(await locate('ASLEEP1', { on: true, colour: 'red' }), 'colour');
  await simulated.close();
  expectError(await locate('ASLEEP1'), 503, 'host_unavailable');
  expect((await get('audit?event=drive_located')).body).toEqual([]);
});
