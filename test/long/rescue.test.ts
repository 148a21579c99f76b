import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { rangesIn } from '../rescue/support.ts';
import { eventually, startLabApp } from '../virtual-host/app.ts';
import { asRoot, contentsOf, deviceOf, hashOf, lab, throttle, traffic, useGuest } from '../virtual-host/lab.ts';
import { addNoisy, beginRescue, ddrescue, MIB, partition } from '../virtual-host/rescue.ts';

const SIZE = 64 * MIB;
const FLAWS = [20_000, 20_001, 20_002, 20_130, 77_777, 100_000, 100_900];
let app;

useGuest('debian');
beforeAll(async () => {
  app = await startLabApp({ POLL_INTERVAL_SECONDS: '4', SSH_PASSWORD: 'lab' }, 'asker');
});
afterAll(() => app?.close());

const act = async (id, action) => expect((await app.http.post(`burnin/${id}/${action}`)).status).toBe(200);
const past = (id, bytes) => app.jobWhen(id, ({ rescued_bytes }) => rescued_bytes >= bytes);
const waits = (id, pattern) => app.jobWhen(id, (job) => job.state === 'interrupted' && pattern.test(job.status_text));
const mapfileOf = (id) => app.http.read(`burnin/${id}/mapfile`);
const withFiles = (device) => `mkfs.ext4 -q -E nodiscard -d /etc/ssh ${device}`;

async function addPair(name, ...flaws) {
  const [source, target] = [`LAB-${name}-FROM`, `LAB-${name}-TO`];
  await addNoisy(source, SIZE, ...flaws);
  await lab('add', target, SIZE);
  onTestFinished(() => Promise.all([lab('pull', source), lab('pull', target)]));
  return { source, target };
}

async function expectCopied(id, { source, target }) {
  expect(await app.ended(id)).toMatchObject({ state: 'completed', unread_bytes: 0 });
  expect(await hashOf(target)).toBe(await hashOf(source));
}

test("through a power cut that exchanges the names, the copy and the lost sectors equal ddrescue's", async () => {
  const { source, target } = await addPair('CUT', ...FLAWS);
  await partition(source, withFiles('$d"1"'));
  const before = await hashOf(source);
  const names = () => asRoot(`echo ${deviceOf(source)} ${deviceOf(target)}`);
  const [first, second] = (await names()).split(' ');
  await throttle(source, 2 * MIB);

  const id = await beginRescue(app, source, target);
  await past(id, SIZE / 4);
  await eventually(async () => (await app.job(id)).percent > 30);
  await lab('down');
  await lab('up');
  for (const serial of first < second ? [target, source] : [source, target]) await lab('plug', serial);
  await eventually(async () => (await names()) === `${second} ${first}`);
  await eventually(async () => (await asRoot(`lsblk -no FSTYPE ${first}`)).includes('ext4'));

  expect(await app.ended(id)).toMatchObject({ state: 'completed', unread_bytes: 512 * FLAWS.length });
  expect((await traffic(source)).written).toBe(0);
  expect((await traffic(target)).written).toBeLessThan(0.8 * SIZE);
  expect(await hashOf(source)).toBe(before);

  await lab('add', 'LAB-JUDGE', SIZE);
  const theirs = await ddrescue(source, 'LAB-JUDGE');
  expect(rangesIn(theirs, '-')).toHaveLength(5);
  for (const sign of '+-') expect(rangesIn(await mapfileOf(id), sign)).toEqual(rangesIn(theirs, sign));
  expect(await hashOf(target)).toBe(await hashOf('LAB-JUDGE'));
  await lab('pull', 'LAB-JUDGE');
});

test('ddrescue continues ours, and we continue that, with Python in place of Perl', async () => {
  await asRoot('mv /usr/bin/perl /usr/bin/perl.off');
  onTestFinished(() => asRoot('mv /usr/bin/perl.off /usr/bin/perl'));
  const { source, target } = await addPair('PEER', 90_000);
  await partition(source, withFiles('$d"1"'));
  const first = await beginRescue(app, source, target);
  await past(first, SIZE / 8);
  await act(first, 'cancel');

  await asRoot(`cat >/root/${target}.map <<'END'\n${await mapfileOf(first)}END`);
  const mapfile = await ddrescue(source, target, `--size=${(5 * SIZE) / 8}`);
  expect(rangesIn(mapfile, '+')).toEqual([[0, (5 * SIZE) / 8]]);
  const { written } = await traffic(target);
  const second = await eventually(() => beginRescue(app, source, target, { mapfile, fill: 'marker' }), 60_000);
  expect(await app.ended(second)).toMatchObject({ state: 'completed', unread_bytes: 512 });
  expect((await traffic(target)).written - written).toBe((3 * SIZE) / 8);
  const expected = await contentsOf(source);
  expected.write('DRIVE-BURNIN UNREAD SECTOR 90000'.padEnd(512), 90_000 * 512);
  expect((await contentsOf(target)).equals(expected)).toBe(true);
});

test('it waits while the host has the copy mounted, and stops for good once that has changed it', async () => {
  const { source, target } = await addPair('MOUNT');
  await partition(source, withFiles('$d"1"'));
  await throttle(source, 2 * MIB);
  const mount = (options) =>
    asRoot(`d=${deviceOf(target)}; partx -u $d; udevadm settle; mount -o ${options} $d"1" /media`);
  const id = await beginRescue(app, source, target);
  const { rescued_bytes } = await past(id, SIZE / 2);

  await act(id, 'pause');
  await mount('ro,noload');
  await act(id, 'resume');
  await waits(id, /The target, .* mounted at \/media/);
  await asRoot('umount /media');
  await past(id, rescued_bytes + 1);

  await act(id, 'pause');
  await mount('rw');
  await asRoot('echo mine >/media/new && umount /media');
  const changed = await hashOf(target);
  await act(id, 'resume');
  expect(await app.ended(id)).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
  expect(await hashOf(target)).toBe(changed);
});

test("the host doesn't assemble the copy of an array's member, and old labels under it don't stop the job", async () => {
  const pair = await addPair('ARRAY');
  const array = 'mdadm --create /dev/md9 -q --run --force --metadata=1.2 --level=1 --raid-devices=1 $d"1"';
  await partition(pair.source, `${array} && udevadm settle && mdadm -q --stop /dev/md9`);
  // Its table is deleted, and the file system that was in it is left.
  await partition(pair.target, `${withFiles('$d"2"')} && wipefs -qa $d`);
  const id = await beginRescue(app, pair.source, pair.target);
  await past(id, SIZE / 4);
  expect(await asRoot(`udevadm settle; lsblk -no PTTYPE ${deviceOf(pair.target)}`)).toBe('');
  await app.stop();
  await app.start();
  await expectCopied(id, pair);
  expect(await app.logOf(id)).not.toContain('Interrupted');
  expect(await asRoot(`udevadm settle; ls -A /dev | grep burnin; lsblk -dno PTTYPE ${deviceOf(pair.target)}`)).toBe(
    'gpt',
  );
  await asRoot('for array in /dev/md12?; do mdadm -q --stop $array; done; true');
});

test.each(['source', 'target'])('it waits for a %s that is pulled in the middle of a step', async (which) => {
  const pair = await addPair(`PULL${which[0].toUpperCase()}`);
  await throttle(pair.source, MIB);
  const id = await beginRescue(app, pair.source, pair.target);
  await app.jobWhen(id, ({ percent }) => percent > 15);
  await lab('pull', pair[which]);
  await waits(id, new RegExp(`${which} is not attached`));
  await lab('plug', pair[which]);
  await expectCopied(id, pair);
});

test('an image is private, waits for room, and is never made again or written in place of another file', async () => {
  const { source, target } = await addPair('IMAGE');
  await lab('pull', target);
  await lab('add', target, 2 * SIZE);
  await asRoot(
    `mkfs.ext4 -q -m0 ${deviceOf(target)} && mount ${deviceOf(target)} /media && cd /media && ln -s /root/no link.img`,
  );
  onTestFinished(() => asRoot('umount /media'));
  const path = "/media/it's a $copy.img";
  const file = `"/media/it's a \\$copy.img"`;
  const refusal = async (image_path) =>
    (await app.http.post('rescue/start', { source_id: source, image_path })).body.error?.message;
  await eventually(() => app.http.read(`drives/${source}`));
  expect(await refusal('/media/link.img')).toContain('exists already');
  expect(await refusal('/dev/shm/a.img')).toContain('devices');

  await throttle(source, 2 * MIB);
  const id = await beginRescue(app, source, path);
  expect(await asRoot(`stat -c %U:%a:%s ${file}`)).toBe(`root:600:${SIZE}`);
  await past(id, SIZE / 8);
  await asRoot('cat /dev/zero >/media/filler; sync; true');
  await waits(id, /is full/);

  await asRoot(`mv ${file} /media/kept && rm /media/filler && cp -p /media/kept ${file}`);
  const sum = await asRoot(`cksum <${file}`);
  await waits(id, /is missing, or is no longer/);
  expect(await asRoot(`cksum <${file} && mv /media/kept ${file}`)).toBe(sum);
  await throttle(source, 0);
  expect(await app.ended(id)).toMatchObject({ state: 'completed', rescued_bytes: SIZE });
  expect(await asRoot(`sha256sum <${file}`)).toContain(await hashOf(source));
});

test('a target that cannot be written ends it unknown', async () => {
  const { source, target } = await addPair('NOWRITE');
  await lab('pull', target);
  await lab('add', target, SIZE, 'w20000');
  const job = await app.ended(await beginRescue(app, source, target));
  expect(job).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE UNUSABLE', rescued_bytes: SIZE / 8 });
});

test("after a lost step it accepts the source's file system in the copy, and no other", async () => {
  const { source, target } = await addPair('LOST');
  await partition(source, withFiles('$d"1"'));
  await throttle(source, MIB / 2);
  const id = await beginRescue(app, source, target);
  async function loseAStep(percent, meanwhile) {
    await app.jobWhen(id, (job) => job.percent > percent);
    await act(id, 'pause');
    await asRoot(`d=${deviceOf(target)}; partx -u $d; udevadm settle; ${meanwhile}`);
    const held = await hashOf(target);
    await act(id, 'resume');
    return held;
  }
  await loseAStep(4, '[ "$(blkid -po value -s TYPE $d"1")" = ext4 ]');
  expect(await app.job(id)).toMatchObject({ rescued_bytes: 0 });
  await past(id, 1);
  const held = await loseAStep(15, `${withFiles('$d"2"')} && sync`);
  expect(await app.ended(id)).toMatchObject({
    failure_reason: 'DRIVE HAS DATA',
    error_text: expect.stringContaining('did not copy: a signature of type ext4'),
  });
  expect(await hashOf(target)).toBe(held);
});

test.each([
  ['LAB-20TB', 20_000_588_955_648],
  ['LAB-4KN', 128 * MIB],
  ['LAB-NVME', 128 * MIB],
])('copies a domain at the far end of %s', async (source, size) => {
  const at = `skip=${(size - 2 * MIB) / 4096} bs=4096`;
  await asRoot(`mkdir -p /images && mount -t tmpfs none /images`);
  onTestFinished(() => asRoot('umount /images'));
  await asRoot(`dd if=/dev/urandom of=${deviceOf(source)} ${at.replace('skip', 'seek')} count=512 conv=fsync`);
  const domain = `0 + 1\n${size - 2 * MIB} ${2 * MIB} +`;
  const id = await beginRescue(app, source, '/images/end.img', { domain });
  expect(await app.ended(id)).toMatchObject({ state: 'completed', rescued_bytes: 2 * MIB });
  const sumOf = (file) => asRoot(`dd if=${file} ${at} status=none | cksum`);
  expect(await sumOf('/images/end.img')).toBe(await sumOf(deviceOf(source)));
});
