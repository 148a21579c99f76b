import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createSandbox } from '../support/app.ts';
import { eventually, ONLY_SCAN, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { asRoot, deviceOf, hashOf, loginAs, scanProcesses, setSmart, traffic } from '../virtual-host/lab.ts';

const ERASE = { ...ONLY_SCAN, erase_existing_data: true };
const IN_USE = ['LAB-MOUNTED', 'LAB-MD', 'LAB-LVM', 'LAB-SWAP', 'LAB-ZFS', 'LAB-BOOT'];
let app;

beforeAll(async () => {
  app = await startLabApp();
});
afterAll(() => app?.close());

const signaturesOn = (serial) => asRoot(`wipefs --no-act --noheadings --output TYPE ${deviceOf(serial)}`);
const makeFileSystem = (serial) => asRoot(`mke2fs -q -F -t ext4 -E nodiscard ${deviceOf(serial)} && sync`);
const wipe = (serial) => asRoot(`wipefs --quiet --all ${deviceOf(serial)}`);

test('drives in use and the twins are refused, over HTTP and from the Temporal CLI, and get no write', async () => {
  const drives = (await app.http.read('drives')).filter(({ serial }) => [...IN_USE, '000000000000'].includes(serial));
  expect(drives).toHaveLength(8);
  // The boot drive and the pool are written to by their own users.
  const quiet = ['LAB-MOUNTED', 'LAB-MD', 'LAB-LVM', 'LAB-SWAP', 'TWIN-A', 'TWIN-B'];
  const written = () => Promise.all(quiet.map(async (name) => (await traffic(name)).written));
  const before = await written();

  const ids = drives.map(({ id }) => id);
  const reasons = drives.map(({ id, serial }) => ({
    drive_id: id,
    reason: IN_USE.includes(serial) ? 'DRIVE IN USE' : 'DRIVE UNUSABLE',
  }));
  const reply = await app.http.post('burnin/start', {
    drive_ids: ids,
    confirm_serials: drives.map(({ serial }) => serial),
    ...ERASE,
  });
  expect(reply).toMatchObject({ status: 409, body: { error: { drives: reasons } } });
  for (const [index, { id, serial }] of drives.entries()) {
    const { stdout, stderr } = await app.fromCli('execute', { drive_id: id, confirm_serial: serial, ...ERASE });
    expect(stdout + stderr).toContain(reasons[index].reason);
    expect(await app.latestJob(id)).toMatchObject({ state: 'unknown', started_at: null });
  }
  expect(await written()).toEqual(before);
  expect(await asRoot('zpool status -x')).toBe('all pools are healthy');
  expect(await signaturesOn('LAB-ZFS')).toContain('zfs_member');
});

describe('data on a drive', () => {
  test.concurrent('LAB-OLDDATA needs erase_existing_data, and then loses every signature', async ({
    expect,
    onTestFinished,
  }) => {
    const device = deviceOf('LAB-OLDDATA');
    onTestFinished(() =>
      asRoot(`d=${device}; printf 'label: gpt\\n,\\n' | sfdisk -q $d && udevadm settle && mke2fs -q -F -t ext4 \${d}1`),
    );
    const before = await hashOf('LAB-OLDDATA');
    expect(await app.request('LAB-OLDDATA', ONLY_SCAN)).toMatchObject({
      status: 409,
      body: { error: { drives: [{ reason: 'DRIVE HAS DATA' }] } },
    });
    expect(await hashOf('LAB-OLDDATA')).toBe(before);

    const id = await app.begin('LAB-OLDDATA', ERASE);
    await app.jobWhen(id, pastSegment(1));
    await app.cancel(id);
    expect(await signaturesOn('LAB-OLDDATA')).toBe('');
  });

  test.concurrent('what is put there during a self-test is kept, though the old data could go', async ({
    expect,
    onTestFinished,
  }) => {
    onTestFinished(() => Promise.all([wipe('LAB-ODD'), setSmart('LAB-ODD', { 'long-seconds': 12 })]));
    await makeFileSystem('LAB-ODD');
    await setSmart('LAB-ODD', { 'long-seconds': 3600 });
    const id = await app.begin('LAB-ODD', { run_short: false, erase_existing_data: true });
    await app.jobWhen(id, (job) => job.status_text?.includes('long self-test'));
    await makeFileSystem('LAB-ODD');
    const theirs = await hashOf('LAB-ODD');
    await setSmart('LAB-ODD', { 'long-seconds': 1 });
    await asRoot(`smartctl -X ${deviceOf('LAB-ODD')}`);
    expect(await app.ended(id)).toMatchObject({
      state: 'unknown',
      failure_reason: 'DRIVE HAS DATA',
      stage_name: 'surface_validate',
    });
    expect(await hashOf('LAB-ODD')).toBe(theirs);
  });
});

test('while the app is off writing stops, and a file system or a pool made then loses not one byte', async ({
  onTestFinished,
}) => {
  onTestFinished(() => asRoot('zpool destroy later').finally(() => Promise.all(['LAB-USB', 'LAB-4KN'].map(wipe))));
  const ids = [await app.begin('LAB-4KN', ONLY_SCAN), await app.begin('LAB-USB', ONLY_SCAN)];
  for (const id of ids) await app.jobWhen(id, pastSegment(1));
  await app.kill();
  await eventually(async () => (await scanProcesses()) === '');

  await makeFileSystem('LAB-4KN');
  await asRoot(`zpool create -f -m none later ${deviceOf('LAB-USB')} && sync`);
  const theirs = await Promise.all(['LAB-4KN', 'LAB-USB'].map(hashOf));
  await app.start();
  expect(await Promise.all(ids.map(app.ended))).toMatchObject([
    { state: 'unknown', failure_reason: 'DRIVE HAS DATA' },
    { state: 'unknown', failure_reason: 'DRIVE IN USE' },
  ]);
  expect(await Promise.all(['LAB-4KN', 'LAB-USB'].map(hashOf))).toEqual(theirs);
});

test.for([
  ['root', {}],
  ['asker', { SSH_PASSWORD: 'lab' }],
])('%s can scan too', async ([user, env], { onTestFinished }) => {
  await app.close();
  const other = await startLabApp(env, user);
  onTestFinished(other.close);
  await other.jobWhen(await other.begin('LAB-NVME', ONLY_SCAN), pastSegment(1));
});

test('a user without sudo is told what to change', async ({ onTestFinished }) => {
  const sandbox = await createSandbox({ ...(await loginAs('plain')), SSH_PASSWORD: 'lab' });
  onTestFinished(sandbox.remove);
  const { code, stdout, stderr } = await sandbox.burnin(['check-host']);
  expect(code).toBe(1);
  expect(stdout + stderr).toMatch(/plain can't use sudo.*Let plain run all commands with sudo/);
});
