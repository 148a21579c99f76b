import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass } from './proof.ts';
import { ENDLESS, FAST, SCAN, SEGMENT, SHORT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const PHOTOS = { type: 'ext4', label: 'photos' };
const noVerdict = (failure_reason) => ({ state: 'unknown', failure_reason });

describe.concurrent('at the start', () => {
  test.each([
    ['mounted', { data: PHOTOS, use: { kind: 'mount', path: '/mnt/photos' } }, 'DRIVE IN USE', /\/mnt\/photos/],
    ['the boot drive', { data: PHOTOS, use: { kind: 'mount', path: '/' } }, 'DRIVE IN USE', /boot drive/],
    ['swap', { use: { kind: 'swap' } }, 'DRIVE IN USE', /swapoff/],
    ['in md', { use: { kind: 'md' } }, 'DRIVE IN USE', /md0/],
    ['in a pool', { use: { kind: 'pool', name: 'tank' } }, 'DRIVE IN USE', /pool tank/],
    ['in use by its other path', { kind: 'scsi', paths: 2, use: { kind: 'swap' } }, 'DRIVE IN USE', /swap/],
    ['Unraid parity', { use: { kind: 'array', slot: 0 } }, 'DRIVE IN USE', /parity disk of the Unraid/],
    ['zoned', { zoned: true }, 'DRIVE UNUSABLE', /zoned drive, which refuses writes/],
    ['read-only', { read_only: true }, 'DRIVE UNUSABLE', /read-only/],
    ['of 520-byte sectors', { kind: 'scsi', sector_bytes: 520 }, 'DRIVE UNUSABLE', /sg_format/],
  ])('a drive that is %s is refused both ways, with no override', (_, spec, reason, text) =>
    expectRefusal(rig.add(spec), { erase_existing_data: true }, reason, text),
  );

  test('data needs erase_existing_data, and is cleared first', async () => {
    const drive = rig.add({ data: PHOTOS });
    await expectRefusal(drive, {}, 'DRIVE HAS DATA', /ext4.*erase_existing_data/);
    await drive.start({ ...FAST, erase_existing_data: true });
    await expectProvenPass(drive);
    expect(drive.writes()[0].content).toBe('wiped');
  });

  test("a serial must be given, and be the drive's own but for case and outer spaces", async () => {
    const drive = rig.add();
    for (const typed of [undefined, drive.serial.slice(0, -1)]) {
      const { status, body } = await drive.request({ confirm_serials: typed && [typed] });
      expect([status, body.error.drives]).toMatchObject([409, [{ reason: 'NOT CONFIRMED' }]]);
      expect(await failureOf(drive.startWorkflow({ confirm_serial: typed }))).toMatch(/^NOT CONFIRMED/);
    }
    expect(drive.writes()).toEqual([]);
    expect(await drive.run({ ...FAST, confirm_serials: [` ${drive.serial.toLowerCase()} `] })).toMatchObject({
      state: 'passed',
    });
  });

  test.each([
    ['no serial', [{ serial: '' }]],
    ['a placeholder', [{ serial: '0123456789' }]],
    ['a twin', ['0x5000000000000001', '0x5000000000000002'].map((wwn) => ({ serial: 'TWIN7', wwn }))],
  ])('a drive with %s is refused both ways, even for self-tests', async (_, specs) => {
    const [drive] = specs.map((spec) => rig.add(spec));
    const listed = async () => (await rig.app.http.read('drives')).filter(({ serial }) => serial === drive.serial);
    await until(async () => (await listed()).length === specs.length);
    const [{ id }] = await listed();
    for (const options of [SCAN, SHORT]) {
      const { body } = await drive.request({ ...options, drive_ids: [id] });
      expect(body.error.drives).toMatchObject([{ reason: 'DRIVE UNUSABLE' }]);
    }
    expect(await failureOf(drive.startWorkflow({ drive_id: id }, `burnin-${id}`))).toMatch(/^DRIVE UNUSABLE/);
    expect(drive.writes()).toEqual([]);
  });

  test.each([
    ['in use', { data: PHOTOS, use: { kind: 'pool', name: 'tank' } }],
    ['that is zoned', { zoned: true }],
  ])('self-tests need no serial, and run on a drive %s', async (_, spec) => {
    const drive = rig.add(spec);
    expect(await drive.run({ ...SHORT, confirm_serials: [] })).toMatchObject({ state: 'passed' });
    expect(drive.writes()).toEqual([]);
  });

  test('a batch starts whole or not at all, and each refusal is named', async () => {
    const [free, other, full] = [rig.add(), rig.add(), rig.add({ data: PHOTOS })];
    const batch = (serials) => free.request({ ...FAST, drive_ids: serials, confirm_serials: serials });
    const { status, body } = await batch([free.serial, full.serial, 'NOWHERE', other.serial]);
    expect(status).toBe(409);
    expect(body.error.drives).toMatchObject([
      { drive_id: full.serial, reason: 'DRIVE HAS DATA' },
      { drive_id: 'NOWHERE', reason: 'NO SUCH DRIVE' },
    ]);
    expect([await free.jobs(), await other.jobs()]).toEqual([[], []]);
    await expect(free.workflow().describe()).rejects.toThrow(/not found/);
    expect((await batch(['NOWHERE'])).status).toBe(409);

    expect((await batch([free.serial, other.serial, free.serial])).body.jobs).toHaveLength(2);
    await Promise.all([free, other].map(expectProvenPass));
  });

  test.each([
    [{ run_surfce: false }, /run_surfce/],
    [{ run_surface: 'no' }, /run_surface/],
    [{ ...SCAN, run_surface: false }, /at least one/],
  ])('bad input %o starts nothing either way', async (input, text) => {
    const drive = rig.add();
    const { status, body } = await drive.request(input);
    expect([status, body.error.message]).toEqual([400, expect.stringMatching(text)]);
    expect(await failureOf(drive.startWorkflow(input))).toMatch(text);
    expect([await drive.jobs(), drive.writes()]).toEqual([[], []]);
  });

  test('a workflow with no input, another id or an unknown drive fails at once', async () => {
    const drive = rig.add();
    const bare = rig.client().workflow.start('burnIn', { taskQueue: 'burnin', workflowId: 'bare' });
    expect(await failureOf(bare)).toMatch('The input is not valid');
    expect(await failureOf(drive.startWorkflow({}, 'my-own-id'))).toMatch(`must be burnin-${drive.serial}`);
    expect(await failureOf(drive.startWorkflow({ drive_id: 'ZZ' }, 'burnin-ZZ'))).toMatch(
      'no drive with the id or serial ZZ',
    );
    expect([await drive.jobs(), drive.writes()]).toEqual([[], []]);
  });
});

describe.concurrent('before every write', () => {
  test.each([
    ['a new file system', {}, (sim) => sim.putData(), 'DRIVE HAS DATA'],
    ['a file system in place of the confirmed one', { data: PHOTOS }, (sim) => sim.putData(), 'DRIVE HAS DATA'],
    ['new files in the confirmed one', { data: PHOTOS }, (sim) => sim.data.revision++, 'DRIVE HAS DATA'],
    ['a mount', { data: PHOTOS }, (sim) => Object.assign(sim, { use: { kind: 'mount', path: '/a' } }), 'DRIVE IN USE'],
  ])('%s during a self-test is left alone', async (_, spec, change, reason) => {
    const drive = rig.add({ ...ENDLESS, ...spec });
    await drive.start({ run_long: false, erase_existing_data: true });
    await drive.testing();
    change(drive.sim);
    drive.sim.selfTests.end('passed');
    expect(await drive.ended()).toMatchObject(noVerdict(reason));
    expect(drive.writes()).toEqual([]);
  });

  test('a pool that is imported under a running step stops it', async () => {
    const drive = rig.add();
    await drive.startHeld();
    drive.sim.use = { kind: 'pool', name: 'tank' };
    expect(await drive.ended()).toMatchObject(noVerdict('DRIVE IN USE'));
    expect(drive.steps()).toEqual([]);
  });

  test('a brief open by another program is waited out', async () => {
    const drive = rig.add({ use: { kind: 'program', command: 'systemd-udevd' } });
    await drive.start(FAST);
    await drive.reaches(({ status_text }) => /Waiting for systemd-udevd/.test(status_text));
    expect(drive.writes()).toEqual([]);
    drive.sim.use = null;
    await expectProvenPass(drive);
  });
});

test('a program that holds the drive for 30 s is using it', async () => {
  const drive = rig.add({ use: { kind: 'program', command: 'qemu' } });
  await drive.start(SCAN);
  await drive.reaches(({ status_text }) => /Waiting for qemu/.test(status_text));
  skipTime(30_000);
  expect(await drive.ended()).toMatchObject(noVerdict('DRIVE IN USE'));
  await expectRefusal(drive, {}, 'DRIVE IN USE', /kept open by qemu/);
});

test.each(['wipefs', 'zpool'])('while %s fails, a start is refused and a scan waits', async (tool) => {
  const [scanned, idle] = [rig.add(), rig.add()];
  await scanned.startHeld();
  rig.host.refusingTools.set(tool, `${tool}: out of order`);
  scanned.release();
  await scanned.reaches(({ state }) => state === 'interrupted' && scanned.steps().length === 0);
  expect((await idle.request()).body.error.message).toMatch('out of order');
  await failureOf(idle.startWorkflow());
  expect(idle.writes()).toEqual([]);
  expect(scanned.writtenTo()).toBe(4 * SEGMENT);
  rig.host.refusingTools.clear();
  await expectProvenPass(scanned);
});

/** The message of a workflow that must fail. */
async function failureOf(starting) {
  const error = await (await starting).result().catch((thrown) => thrown);
  expect(error.name).toBe('WorkflowFailedError');
  return error.cause.message;
}

async function expectRefusal(drive, options, reason, text) {
  const { status, body } = await drive.request(options);
  expect([status, body.error.drives]).toEqual([
    409,
    [{ drive_id: drive.serial, reason, message: expect.stringMatching(text) }],
  ]);
  // The run of an earlier job may still be closing.
  expect(await failureOf(until(() => drive.startWorkflow(options)))).toMatch(
    new RegExp(`^${reason}: .*${text.source}`),
  );
  expect(await drive.ended()).toMatchObject({ ...noVerdict(reason), started_at: null });
  expect(drive.writes()).toEqual([]);
}
