import { beforeAll, describe, expect, test } from 'vitest';
import { MIB, SEGMENT, useRig } from './rig.ts';

const rig = useRig();
const read = (range = {}) => ({ plan: [{ stage: 'surface_read', ...range }], confirm_serials: [] });
const seek = (minutes) => ({ plan: [{ stage: 'seek_stress', minutes }], confirm_serials: [] });
const flawsAt = (offsets, more = {}) => offsets.map((offset) => ({ offset, kind: 'unreadable', ...more }));
const IN_A_POOL = { data: { type: 'zfs_member', label: 'tank' }, use: { kind: 'pool', name: 'tank' } };
const ODD_SIZE = 8 * SEGMENT + 3 * 4096 + 1536;

/** The ranges that the surface read covered, in order, without the rehearsal's read. */
function rangesRead({ sim }) {
  const ranges = [];
  for (const { from, to } of sim.record.filter(({ step }) => step > sim.record[0].step)) {
    if (ranges.at(-1)?.[1] === from) ranges.at(-1)[1] = to;
    else ranges.push([from, to]);
  }
  return ranges;
}

/** Returns while the fourth segment stands still. */
async function startHeld(drive, options = read()) {
  drive.holdWhen(({ from }) => from === 2 * SEGMENT);
  await drive.start(options);
  return drive.reaches(() => drive.sim.stalled && drive.steps()[0]?.FROM === 3 * SEGMENT);
}

describe.concurrent('a plan that writes nothing', () => {
  test.each([
    ['is in a pool', IN_A_POOL],
    ['is mounted', { use: { kind: 'mount', path: '/mnt' } }],
    ['has data', { data: { type: 'ntfs', label: 'photos' } }],
    ['is write-protected', { read_only: true }],
  ])('reads every byte of a drive that %s, with no confirmation', async (_, spec) => {
    const drive = rig.add({ ...spec, size_bytes: ODD_SIZE });
    const job = await drive.run({ plan: 'read_only', confirm_serials: [] });
    expect(job).toMatchObject({ state: 'passed', plan: 'read_only', writes: false, warnings: [] });
    expect([drive.writes(), rangesRead(drive)]).toEqual([[], [[0, ODD_SIZE]]]);
    expect(await drive.read('mapfile')).toMatch(/^0x00000000 +0x04003600 +\+\n$/m);
  });

  test('says what it left untested, in its report, its log and its alert', async () => {
    const drive = rig.add();
    const { coverage } = await drive.run({ plan: 'read_only', erase_existing_data: true });
    expect(coverage).toEqual({
      tested: ['The drive passed its short self-test.', 'Every byte was read.', 'The drive passed its long self-test.'],
      not_tested: [expect.stringMatching(/^Writing/)],
    });
    expect(await drive.read('log')).toContain(`Read-only test of ${drive.serial}: passed.`);
    expect(await drive.alert('burnin_passed')).toMatchObject({
      writes: false,
      title: expect.stringMatching(/^Read-only test passed/),
      message: expect.stringMatching(/no full burn-in. Not tested: Writing/),
    });
    expect(drive.writes()).toEqual([]);
  });

  test.each([
    [{ from_byte: SEGMENT + 5, to_byte: 2 * SEGMENT + 5 }, [SEGMENT, 2 * SEGMENT + 4096]],
    [{ to_byte: 1 }, [0, 4096]],
    [{ from_byte: ODD_SIZE - 1 }, [ODD_SIZE - 1536 - 4096, ODD_SIZE]],
  ])('reads %j, in whole blocks, and claims no more', async (range, covered) => {
    const drive = rig.add({ size_bytes: ODD_SIZE, flaws: flawsAt([4 * SEGMENT + MIB]) });
    const job = await drive.run(read(range));
    expect([job.state, rangesRead(drive)]).toEqual(['passed', [covered]]);
    expect(job.coverage.tested).toEqual([expect.stringMatching(/^Bytes .* were read/)]);
    expect(job.coverage.not_tested).toContain('Reading the rest of the surface from the host.');
    expect((await drive.read('mapfile')).match(/^0x\S+ +0x\S+ +\+$/gm)).toHaveLength(1);
    expect(await drive.read('mapfile')).toMatch(/^0x\S+ +0x\S+ +\?$/m);
  });

  test.each([{ from_byte: 8 * SEGMENT }, { to_byte: 8 * SEGMENT + 1 }])('refuses %j, past the end', async (range) => {
    const { body } = await rig.add().request(read(range));
    expect(body.error.drives).toMatchObject([
      { reason: 'BAD INPUT', message: expect.stringMatching('67,108,864 bytes') },
    ]);
  });

  test.each([
    [{ ...IN_A_POOL, sector_bytes: 520, size_bytes: 520 * 2 ** 17 }, 'sg_format'],
    [{ zoned: true }, 'zoned'],
  ])("refuses a drive that the host can't read, and so doesn't blame it: %j", async (spec, words) => {
    const { body } = await rig.add(spec).request(read());
    expect(body.error.drives).toMatchObject([{ reason: 'DRIVE UNUSABLE', message: expect.stringMatching(words) }]);
  });

  test.each([[[2 * SEGMENT + MIB, 2 * SEGMENT + MIB + 8192]], [[ODD_SIZE - 1536]]])(
    'lists the bad blocks %j',
    async (offsets) => {
      const drive = rig.add({ ...IN_A_POOL, size_bytes: ODD_SIZE, flaws: flawsAt(offsets) });
      const job = await drive.run(read());
      expect(job).toMatchObject({ state: 'failed', failure_reason: 'SURFACE READ', bad_block_offsets: offsets });
      expect(job.coverage.tested).toEqual([]);
      expect([drive.writes(), (await drive.read('mapfile')).match(/ -$/gm).length]).toEqual([[], offsets.length]);
    },
  );

  test('warns of an error that does not recur, a slow region and slow reads', async () => {
    const slow_reads = [{ offset: 6 * SEGMENT, milliseconds: 2500 }];
    const slow_region = { from: 4 * SEGMENT, to: 5 * SEGMENT, share: 0.004 };
    const flaws = flawsAt([SEGMENT + MIB], { times: 1 });
    const drive = rig.add({ model: 'WITHOUT PEERS', bytes_per_second: 9e8, slow_reads, slow_region, flaws });
    const { state, warnings } = await drive.run(read());
    expect([state, ...warnings]).toEqual([
      'passed',
      ...[/did not recur/, /surface read found 1 slow region/, /1 slow read/].map((words) =>
        expect.stringMatching(words),
      ),
    ]);
    expect((await drive.read('surface')).slow_reads).toEqual(slow_reads);
  });

  test('loses one segment at most to a pause, a pull and a cancel, though the drive has come into use', async () => {
    const drive = rig.add();
    const { id } = await startHeld(drive);
    Object.assign(drive.sim, { use: IN_A_POOL.use }).putData();
    await drive.pause();
    expect(drive.steps()).toEqual([]);
    await drive.resume();
    rig.host.pull(drive.serial);
    await drive.reaches('interrupted');
    await drive.cancel();
    rig.host.plug(drive.serial);
    drive.release();
    const job = await drive.run({ resume_job: id, confirm_serials: [] });
    expect([job.state, job.bad_blocks, drive.writes()]).toEqual(['passed', 0, []]);
    const bytes = drive.sim.record.reduce((sum, { from, to }) => sum + to - from, 0);
    expect(Math.floor(bytes / SEGMENT)).toBe(8);
  });

  test('`seek_stress` reads all over the drive for its time, and reports its pace', async () => {
    const drive = rig.add({ ...IN_A_POOL, size_bytes: 24e12 });
    const job = await drive.run(seek(0.02));
    expect(job).toMatchObject({ state: 'passed', writes: false });
    expect(job.stages[1].seeks).toEqual({
      reads: 100,
      seconds: 1.2,
      reads_per_second: 83.3,
      mean_latency_ms: 12,
      max_latency_ms: 24,
    });
    expect(await drive.read('log')).toContain('100 random reads: 83.3 a second, with a latency of 12 ms');
    expect(new Set(drive.sim.record.map(({ from }) => Math.floor(from / 6e12))).size).toBe(4);
    expect(job.coverage.not_tested).toContain('Reading the surface from the host.');
  });

  test('`seek_stress` takes 30 minutes unless told, and shows what is left', async () => {
    const drive = rig.add();
    await drive.start(seek());
    const job = await drive.reaches(({ stages }) => stages[1].percent > 0);
    await drive.cancel();
    expect(job).toMatchObject({
      status_text: 'Random reads, part 1 of 30',
      stages: [{}, { options: { minutes: 30 } }, {}],
    });
    expect(Math.round((Date.parse(job.eta_at) - Date.now()) / 600_000)).toBe(3);
  });

  test('`seek_stress` fails a drive on blocks that stay unreadable', async () => {
    const flaws = flawsAt(Array.from({ length: 128 }, (_, index) => MIB + (index + 1) * 4096));
    const job = await rig.add({ size_bytes: 2 * MIB, flaws }).run(seek(1));
    expect(job).toMatchObject({ state: 'failed', failure_reason: 'SEEK STRESS' });
    expect(flaws.map(({ offset }) => offset)).toEqual(expect.arrayContaining(job.bad_block_offsets));
  });
});

describe('and its host', () => {
  test('needs no tool that only writing needs', async ({ onTestFinished }) => {
    for (const tool of ['fio', 'badblocks', 'wipefs']) rig.host.missingTools.add(tool);
    onTestFinished(() => rig.host.missingTools.clear());
    expect(await rig.add().run(read())).toMatchObject({ state: 'passed' });
    for (const tool of ['perl', 'python3']) rig.host.missingTools.add(tool);
    expect((await rig.add().request(read())).body.error.drives).toMatchObject([{ reason: 'TOOL ERROR' }]);
  });

  test('a restart of the app and a reboot of the host cost a read nothing that was proven', async () => {
    const drive = rig.add();
    await startHeld(drive, { plan: [{ stage: 'surface_read' }, { stage: 'surface_read', to_byte: SEGMENT }] });
    await rig.restart({}, () => rig.host.reboot());
    drive.release();
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
    expect(rangesRead(drive)).toEqual([
      [0, 8 * SEGMENT],
      [0, SEGMENT],
    ]);
  });
});

describe('with two bad blocks allowed', () => {
  beforeAll(() => rig.set({ bad_block_threshold: 2 }));

  test('those that one stage found are known to the next, and count once', async () => {
    const offsets = [MIB, 5 * SEGMENT + 4096];
    const drive = rig.add({ flaws: flawsAt(offsets) });
    const job = await drive.run({
      plan: [{ stage: 'surface_read' }, { stage: 'surface_validate', mode: 'fast' }, { stage: 'surface_read' }],
    });
    expect(job).toMatchObject({ state: 'passed', bad_block_offsets: offsets });
    expect(job.warnings).toEqual([expect.stringMatching('found 2 bad blocks.*the limit is 2')]);
  });
});
