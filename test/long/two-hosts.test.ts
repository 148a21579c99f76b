import { rename } from 'node:fs/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, FAST_SCAN, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { bootGuest, startGuest } from '../virtual-host/boot.ts';
import { controlsOf } from '../virtual-host/controls.ts';
import { deviceOf, guest as first } from '../virtual-host/lab.ts';

const MIB = 2 ** 20;
const named = (names: string) => names.split(' ').map((name) => `LAB-${name}`);
// Every guest has these serials. It writes to the last four itself, so their counters say nothing of the app.
const QUIET = named('GOOD SLOW BAD FAKE 20TB ODD SAS 4KN NVME USB OLDDATA MOUNTED LVM');
const BUSY = named('MD SWAP ZFS BOOT');
const SHARED = [...QUIET, ...BUSY];

let app;
let second: ReturnType<typeof controlsOf>;
let atFirst;
const removals: (() => Promise<void>)[] = [];

async function bytesWritten({ traffic }) {
  const counted = [...QUIET, 'TWIN-A', 'TWIN-B'];
  const counts: Record<string, number> = {};
  for (const serial of counted) counts[serial] = (await traffic(serial)).written;
  return counts;
}
/** As read from the drives themselves. A scan clears these before anything else. */
const signatures = ({ asRoot }) =>
  asRoot(BUSY.map((serial) => `blkid -p -o value -s TYPE -s UUID ${deviceOf(serial)}`).join(' && '));
const stateOf = async (guest) => ({ written: await bytesWritten(guest), signatures: await signatures(guest) });

beforeAll(async () => {
  const [removeFirst, other] = await Promise.all([bootGuest('debian'), startGuest('debian')]);
  removals.push(removeFirst, other.remove);
  second = controlsOf(other.variables);
  // The one drive that only the second guest uses.
  await second.asRoot(`mount -o ro ${deviceOf('LAB-OLDDATA')}1 /srv`);
  atFirst = { first: await stateOf(first), second: await stateOf(second) };
  app = await startLabApp();
});
afterAll(async () => {
  await app?.close();
  await Promise.all(removals.map((remove) => remove()));
});

const drive = (serial) => app.http.read(`drives/${serial}`);
const isInterrupted = (job) => job.state === 'interrupted';
const doneLines = async (id) => (await app.logOf(id)).match(/(Writing|Reading back) segment \d of 8: done/g) ?? [];

async function addHost(id, guest, more) {
  const { SSH_HOST, SSH_PORT } = await guest.loginAs('root');
  return app.http.post('hosts', { id, ssh_host: SSH_HOST, ssh_port: Number(SSH_PORT), ...more });
}

const addAsRoot = (guest, ssh_host) => addHost('again', guest, { ssh_user: 'root', ssh_host });

/** Slow, so that its scan is still under way when the test acts. */
async function beginSlowScan(guest, serial) {
  await guest.lab('add', serial, '64M');
  await guest.throttle(serial, MIB);
  return app.begin(serial, FAST_SCAN);
}

async function expectRefusal(serial, words) {
  const { status, body } = await app.request(serial, { ...FAST_SCAN, erase_existing_data: true });
  expect({ serial, status, drives: body.error?.drives }).toMatchObject({
    status: 409,
    drives: [{ reason: 'DRIVE UNUSABLE', message: expect.stringContaining(words) }],
  });
}

test('a clone with the same host key is another machine, and is reached with a sudo password', async () => {
  const login = { ssh_user: 'asker', ssh_password: 'lab' };
  expect(await addHost('bench', second, login)).toMatchObject({ status: 201 });
  await eventually(async () => (await app.http.read('hosts')).every(({ state }) => state === 'up'));

  const [one, other] = await app.http.read('hosts');
  expect(other).toMatchObject({ id: 'bench', ssh_host_key: one.ssh_host_key });
  expect(one.ssh_host_key).toMatch(/^SHA256:/);
});

test('a guest is refused as another user, and at another address', async () => {
  const sameMachineAs = (id) => ({
    status: 409,
    body: { error: { code: 'same_machine', message: expect.stringContaining(`as the host ${id}`) } },
  });
  expect(await addAsRoot(first, '127.0.0.1')).toMatchObject(sameMachineAs('default'));
  expect(await addAsRoot(second, 'localhost')).toMatchObject(sameMachineAs('bench'));
});

test('every serial that both have is unusable, and a confirmed start is refused', async () => {
  // A USB bridge that is slow to answer joins a later listing.
  await eventually(async () => (await drive('LAB-USB')).also_on.length > 0);
  const both = 'The hosts default and bench see it at once';
  for (const serial of SHARED) {
    expect(await drive(serial), serial).toMatchObject({
      availability: 'unusable',
      availability_reason: expect.stringContaining(both),
    });
  }
  for (const serial of ['LAB-GOOD', 'LAB-OLDDATA', 'LAB-ZFS']) await expectRefusal(serial, both);
});

test("one guest's job passes while the other has no power, whose job passes after its boot", async () => {
  const [steady, cut] = await Promise.all([beginSlowScan(first, 'LAB-ONE'), beginSlowScan(second, 'LAB-TWO')]);
  for (const id of [steady, cut]) await app.jobWhen(id, pastSegment(1));

  // The counters begin again with the power.
  expect(await bytesWritten(second)).toEqual(atFirst.second.written);
  await second.lab('down');
  await app.jobWhen(cut, isInterrupted);
  expect(await app.job(steady)).toMatchObject({ state: 'running' });
  await first.throttle('LAB-ONE', 0);

  await eventually(async () => (await drive('LAB-GOOD')).availability === 'free');
  expect(await drive('LAB-OLDDATA')).toMatchObject({ host_id: 'default', availability: 'unusable' });
  await expectRefusal('LAB-OLDDATA', 'was in use on bench');

  expect(await app.ended(steady)).toMatchObject({ state: 'passed', host_id: 'default' });
  expect(await app.job(cut)).toMatchObject({ state: 'interrupted' });

  await second.lab('up');
  await second.lab('plug', 'LAB-TWO');
  expect(await app.ended(cut)).toMatchObject({ state: 'passed', host_id: 'bench' });
  expect(await doneLines(cut)).toHaveLength(16);
  expect(await drive('LAB-GOOD')).toMatchObject({ availability: 'unusable' });
});

test('a job says where its moved drive is, and is continued there', async () => {
  const id = await beginSlowScan(first, 'LAB-MOVED');
  await app.jobWhen(id, pastSegment(2));
  await first.lab('pull', 'LAB-MOVED');
  await app.jobWhen(id, isInterrupted);
  await rename(await first.lab('image', 'LAB-MOVED'), await second.lab('image', 'LAB-MOVED'));
  await second.lab('plug', 'LAB-MOVED');

  const waiting = await app.jobWhen(id, (job) => job.status_text?.includes('is now on the host bench'));
  expect(waiting).toMatchObject({ state: 'interrupted', host_id: 'default' });
  await app.cancel(id);
  expect((await second.traffic('LAB-MOVED')).written).toBe(0);

  const continued = await app.burnIn('LAB-MOVED', { resume_job: id });
  expect(continued).toMatchObject({ state: 'passed', host_id: 'bench' });
  expect((await second.traffic('LAB-MOVED')).written).toBeLessThan(64 * MIB);
});

test('no serial that both have was written to, on either guest', async () => {
  expect(await stateOf(first)).toEqual(atFirst.first);
  const { written, signatures } = await stateOf(second);
  expect(Object.entries(written).filter(([, bytes]) => bytes > 0)).toEqual([]);
  expect(signatures).toBe(atFirst.second.signatures);
});
