import { beforeAll, describe, expect, test } from 'vitest';
import { rewrite } from '../hosts/support.ts';
import { expectProvenPass, repeatedSegments, stagesOf } from './proof.ts';
import { FAST, MIB, MODES, SCAN, SEGMENT, useRig } from './rig.ts';

// A scan's steps follow each other without waiting for a poll.
const rig = useRig({ POLL_INTERVAL_SECONDS: '2' });
const ODD_SIZE = 8 * SEGMENT + 3 * 4096 + 1536;
const ODD_SEGMENT = SEGMENT + 4096;
const TAIL = ODD_SIZE - 1536;
const flawsAt = (offsets, kind = 'unreadable', more = {}) => offsets.map((offset) => ({ offset, kind, ...more }));

// Alone, as its 262 steps would each wait for all the other tests' turns.
test('the last block of an 18 TB drive is reached', async () => {
  const size_bytes = 18_000_207_937_536;
  const drive = rig.add({ size_bytes, bytes_per_second: 1e14, flaws: flawsAt([size_bytes - 4096]) });
  expect(await drive.run(SCAN)).toMatchObject({ state: 'failed', bad_block_offsets: [size_bytes - 4096] });
});

describe.concurrent('with no bad block allowed', () => {
  test.each([
    [18e12, 8192],
    [64e12, 16384],
  ])('%d bytes are scanned in blocks of %d, and bad ones still count 4096', async (size_bytes, block) => {
    const offset = 2 * 64 * 1024 * MIB + 5 * 4096;
    const drive = rig.add({ size_bytes, bytes_per_second: 1e14, flaws: flawsAt([offset]) });
    await drive.startHeld();
    expect(drive.steps()).toMatchObject([{ BLOCK: block }]);
    drive.release();
    expect(await drive.ended()).toMatchObject({ failure_reason: 'SURFACE VALIDATE', bad_block_offsets: [offset] });
  });

  test('a default burn-in runs every stage, leaves all zeros, and is audited and alerted', async () => {
    const drive = rig.add({ size_bytes: ODD_SIZE });
    await drive.start({ operator: 'night shift' });
    const percents = [];
    await drive.reaches(({ percent, finished_at }) => percents.push(percent) && finished_at);
    const job = await expectProvenPass(drive);

    expect(stagesOf(job)).toEqual(
      ['precheck', 'short_smart', 'long_smart', 'surface_validate', 'final_check'].map((name) => `${name} passed`),
    );
    expect(job).toMatchObject({ warnings: [], bad_blocks: 0, operator: 'night shift', eta_at: null });
    expect(job.counters).toContainEqual(expect.objectContaining({ key: 'pending', before: 0, after: 0 }));
    expect(drive.sim.selfTests.started).toEqual(['short', 'long']);
    expect(drive.sim.medium.extents).toMatchObject([{ from: 0, to: ODD_SIZE, content: 'pattern 0' }]);
    expect(Math.max(...drive.sim.record.map(({ to }) => to))).toBe(ODD_SIZE);
    expect(repeatedSegments(drive)).toEqual([]);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
    expect(new Set(percents).size).toBeGreaterThan(2);
    expect(await drive.read('samples')).not.toEqual([]);
    expect(await drive.events()).toEqual(['job_started', 'job_passed']);
    expect(await drive.alert('burnin_passed')).toMatchObject({ job_id: job.id, operator: 'night shift' });
  });

  test('a fast scan writes everything before it reads anything, with data that is new for each job', async () => {
    const drive = rig.add({ size_bytes: ODD_SIZE });
    const fills = [];
    for (const _ of ['first', 'second']) {
      await drive.start(FAST);
      const { run_id, warnings } = await expectProvenPass(drive);
      const own = drive.sim.record.filter(({ job, content }) => job === run_id && /^(fill|tail)/.test(content));
      expect(own.map(({ kind }) => kind[0]).join('')).toMatch(/^w+r+$/);
      expect(warnings).toEqual([]);
      fills.push(own[0].content);
    }
    expect(fills[0]).not.toBe(fills[1]);
  });

  test('sectors of 4096 bytes are scanned whole', async () => {
    const drive = rig.add({ sector_bytes: 4096, kind: 'scsi', size_bytes: 8 * SEGMENT + 4096 });
    await drive.start(SCAN);
    await expectProvenPass(drive);
  });

  test("FreeBSD's warning in the middle of the progress changes nothing", async () => {
    const drive = rig.add();
    const start = new RegExp(`(?<=to ${(4 * SEGMENT) / 4096 - 1}\nTesting with pattern 0x..: )`);
    const noise = 'set_o_direct: Inappropriate ioctl for device\n';
    let added = 0;
    rewrite(rig.host, 'step_status', (output) => output.replace(start, () => ++added && noise));
    await drive.start(SCAN);
    expect(await expectProvenPass(drive)).toMatchObject({ warnings: [] });
    expect(added).toBeGreaterThan(0);
  });

  describe.each(MODES)('%s', (surface_mode) => {
    const scan = { ...SCAN, surface_mode };

    test.each(['unreadable', 'unwritable', 'corrupt'])('%s blocks fail it there, listed exactly', async (kind) => {
      const offsets = [0, 1, 5].map((block) => 2 * SEGMENT + 3 * MIB + (block + 7) * 4096);
      const drive = rig.add({ flaws: flawsAt(offsets, kind) });
      const job = await drive.run(scan);
      expect(job).toMatchObject({ state: 'failed', failure_reason: 'SURFACE VALIDATE', bad_block_offsets: offsets });
      expect(job.error_text).toMatch(`3 bad blocks (${kind}), the first at byte 19,951,616; the limit is 0`);
      expect(stagesOf(job)).toEqual(['precheck passed', 'surface_validate failed', 'final_check pending']);
      expect(
        Math.max(...drive.sim.record.filter(({ kind, content }) => kind === 'read' && content).map(({ to }) => to)),
      ).toBeLessThanOrEqual(3 * SEGMENT);
      expect(await drive.read('mapfile')).toMatch(/^0x0*1307000 +0x0*2000 +-$/m);
      expect(await drive.read('log')).toMatch(`Bad block at byte ${offsets[2]} (${kind})`);
    });

    test.each([
      ['the partial last block', TAIL],
      ['the last whole block', TAIL - 4096],
      ['the last block of a segment', ODD_SEGMENT - 4096],
    ])('a flaw in %s is found', async (_, offset) => {
      const drive = rig.add({ size_bytes: ODD_SIZE, flaws: flawsAt([offset], 'corrupt') });
      expect(await drive.run(scan)).toMatchObject({ failure_reason: 'SURFACE VALIDATE', bad_block_offsets: [offset] });
    });

    test.each([SEGMENT, 3 * SEGMENT + MIB, 8 * SEGMENT - MIB, MIB])(
      'a drive that holds only %d bytes is a fake, though the probe missed it',
      async (real_bytes) => {
        const job = await rig.add({ real_bytes }).foolProbe().run(scan);
        expect(job).toMatchObject({ state: 'failed', failure_reason: 'FAKE CAPACITY' });
      },
    );

    test.each(['unreadable', 'unwritable', 'corrupt'])('a block that is %s once is a warning', async (kind) => {
      const drive = rig.add({ flaws: flawsAt([2 * SEGMENT + MIB], kind, { times: 1 }) });
      await drive.start(scan);
      const job = await expectProvenPass(drive);
      expect(job).toMatchObject({ bad_blocks: 0, warnings: [expect.stringMatching(/did not recur.*cable/)] });
      expect(new Set(repeatedSegments(drive))).toContain(2 * SEGMENT);
    });

    test('a segment whose errors never recur and never stop gives no verdict', async () => {
      const drive = rig.add();
      const { medium } = drive.sim;
      const offset = 2 * SEGMENT + MIB;
      const read = medium.read.bind(medium);
      const isScanning = () => drive.steps().some(({ TASK, FROM }) => TASK !== 'recheck' && FROM === 2 * SEGMENT);
      medium.read = (range, ...rest) =>
        isScanning() && range.from <= offset && offset < range.to ? flawsAt([offset]) : read(range, ...rest);
      const job = await drive.run(scan);
      expect(job).toMatchObject({ state: 'unknown', failure_reason: 'TOOL ERROR', bad_blocks: 0 });
      expect(job.error_text).toMatch(/segment 3 of 8: not finished cleanly in 3 runs/);
    });

    /** Its cache hides a corrupt block from every read until a sixteenth of the drive has been read elsewhere. */
    function withCache(offset) {
      const drive = rig.add({ flaws: flawsAt([offset], 'corrupt') });
      const { medium } = drive.sim;
      const read = medium.read.bind(medium);
      let readSince = Number.POSITIVE_INFINITY;
      medium.read = (range, ...rest) => {
        if (offset < range.from || offset >= range.to) {
          readSince += range.to - range.from;
          return read(range, ...rest);
        }
        const cached = readSince < SEGMENT / 2 && drive.steps()[0].TASK === 'recheck';
        readSince = 0;
        return cached ? [] : read(range, ...rest);
      };
      return drive;
    }

    test("a second try is not answered from the drive's cache", async () => {
      const offset = 3 * SEGMENT - 2 * MIB;
      expect(await withCache(offset).run(scan)).toMatchObject({ state: 'failed', bad_block_offsets: [offset] });
    });

    test("a block is neither cleared nor blamed while the cache can't be emptied", async () => {
      const drive = rig.add({ flaws: flawsAt([2 * SEGMENT + MIB], 'corrupt') });
      const read = drive.sim.medium.read.bind(drive.sim.medium);
      drive.sim.medium.read = (range, content, limit) =>
        content === null && range.to - range.from === MIB ? flawsAt([range.from]) : read(range, content, limit);
      const job = await drive.run(scan);
      expect(job).toMatchObject({
        state: 'unknown',
        bad_blocks: 0,
        error_text: expect.stringMatching(/3 runs.*cache/),
      });
      expect(job.warnings).toEqual([expect.stringContaining("pass the drive's cache")]);
    });

    test('a step that is killed on the host runs again', async () => {
      const drive = rig.add();
      const { run_id } = await drive.startHeld(scan);
      await rig.host.killSteps(run_id);
      drive.release();
      await expectProvenPass(drive);
    });

    test('a slow region is a warning, and the fall to the inner tracks is not', async () => {
      const slow_region = { from: 4 * SEGMENT, to: 5 * SEGMENT, share: 0.01 };
      const drive = rig.add({ model: 'WITHOUT PEERS', bytes_per_second: 9e8, slow_region });
      const job = await drive.run(scan);
      expect(job).toMatchObject({ state: 'passed' });
      expect(job.warnings).toEqual([expect.stringMatching(/1 slow region, the first at byte 33,554,432/)]);
      const { segments } = await drive.read('surface');
      expect(segments.filter(({ slow }) => slow)).toMatchObject([{ offset: 4 * SEGMENT }]);
      expect(segments[7].bytes_per_second).toBeLessThan(0.7 * segments[0].bytes_per_second);
    });

    test('counters that grow end the scan at once, and its writer', async () => {
      const drive = rig.add({ smart: { reallocated: 8 } });
      await drive.startHeld({ ...scan, policy: 'used' });
      drive.sim.smart.reallocated = 9;
      const job = await drive.ended();
      expect(job).toMatchObject({ failure_reason: 'REALLOCATED SECTORS', stage_name: 'surface_validate' });
      expect(job.error_text).toMatch('rose from 8 to 9');
      expect(drive.steps()).toEqual([]);
    });
  });

  test('reads slower than 2,000 ms are listed', async () => {
    const slow_reads = [2000, 2001, 9000].map((milliseconds, index) => ({ offset: index * SEGMENT, milliseconds }));
    const drive = rig.add({ slow_reads });
    expect(await drive.run(FAST)).toMatchObject({ state: 'passed', warnings: [expect.stringMatching('2 slow reads')] });
    expect((await drive.read('surface')).slow_reads).toEqual(slow_reads.slice(1));
  });

  test.each([
    ['an SSD', 'thorough', { solid_state: true }, [expect.stringMatching(/SSD.*four times/)]],
    ['an SSD', 'fast', { kind: 'nvme' }, []],
    ['a disk with no rotation rate', 'thorough', { rotation_rate: false }, []],
  ])('the warning for %s in a %s scan', async (_, surface_mode, spec, warnings) => {
    const drive = rig.add(spec);
    await drive.start({ ...SCAN, surface_mode });
    expect(await expectProvenPass(drive)).toMatchObject({ warnings });
  });
});

describe('with three bad blocks allowed', () => {
  // Where a stamp belongs, at the end of a segment, in the partial last block, and in no special place.
  const FLAWS = [3 * ODD_SEGMENT, 4 * ODD_SEGMENT - 4096, TAIL, 6 * SEGMENT + 2 * MIB];
  beforeAll(() => rig.set({ bad_block_threshold: 3 }));

  test('a block that turns corrupt just after a known one is counted too', async () => {
    const [known, later] = [SEGMENT + MIB, SEGMENT + MIB + 8192];
    const drive = rig.add({ flaws: flawsAt([known], 'corrupt') });
    await drive.startHeld();
    drive.sim.medium.flaws.push(...flawsAt([later], 'corrupt'));
    drive.release();
    expect((await drive.ended()).bad_block_offsets).toEqual([known, later]);
  });

  test('a corrupt block that is listed just after a known unreadable one is counted too', async () => {
    const [corrupt, known] = [SEGMENT + MIB, SEGMENT + MIB + 8192];
    const drive = rig.add({ flaws: flawsAt([known]) });
    await drive.startHeld();
    drive.sim.medium.flaws.push(...flawsAt([corrupt], 'corrupt'));
    drive.release();
    expect((await drive.ended()).bad_block_offsets).toEqual([corrupt, known]);
  });

  describe.concurrent.each(MODES)('%s', (surface_mode) => {
    test.each([
      [1, 'unreadable'],
      [3, 'unreadable'],
      [3, 'unwritable'],
      [3, 'corrupt'],
    ])('%d that are %s are a warning, and the rest is tested', async (count, kind) => {
      const offsets = FLAWS.slice(0, count);
      const drive = rig.add({ size_bytes: ODD_SIZE, flaws: flawsAt(offsets, kind) });
      await drive.start({ ...SCAN, surface_mode });
      const job = await expectProvenPass(drive);
      expect(job.bad_block_offsets).toEqual(offsets);
      expect(job.warnings).toEqual([expect.stringMatching(`found ${count} bad block.*the limit is 3`)]);
    });

    test('four fail it', async () => {
      const job = await rig.add({ size_bytes: ODD_SIZE, flaws: flawsAt(FLAWS) }).run({ ...SCAN, surface_mode });
      expect(job).toMatchObject({ state: 'failed', failure_reason: 'SURFACE VALIDATE', bad_blocks: 4 });
    });

    test('a fake still fails', async () => {
      const job = await rig
        .add({ real_bytes: 2 * SEGMENT })
        .foolProbe()
        .run({ ...SCAN, surface_mode });
      expect(job).toMatchObject({ state: 'failed', failure_reason: 'FAKE CAPACITY' });
    });
  });
});

describe('a fault of a tool', () => {
  test.for([
    ['badblocks', 'thorough'],
    ['fio', 'fast'],
  ])("%s refusing to start is not the drive's", async ([tool, surface_mode], { onTestFinished }) => {
    const drive = rig.add();
    await drive.startHeld({ ...SCAN, surface_mode });
    rig.host.refusingTools.set(tool, `${tool}: Cannot allocate memory`);
    onTestFinished(() => rig.host.refusingTools.clear());
    drive.release();
    const job = await drive.ended();
    expect(job).toMatchObject({ state: 'unknown', failure_reason: 'TOOL ERROR', bad_blocks: 0 });
    expect(job.error_text).toMatch(`${tool}: Cannot allocate memory`);
    expect(stagesOf(job)).toEqual(['precheck passed', 'surface_validate unknown', 'final_check pending']);
    expect(await drive.alert('burnin_unknown')).toMatchObject({ failure_reason: 'TOOL ERROR' });
  });

  test.for([
    ['badblocks', 'thorough', /choose the fast scan/],
    ['fio', 'fast', /choose the thorough scan/],
  ])(
    'of %s shows in the rehearsal, before any test or write',
    async ([tool, surface_mode, cure], { onTestFinished }) => {
      rig.host.refusingTools.set(tool, `${tool}: Cannot allocate memory`);
      onTestFinished(() => rig.host.refusingTools.clear());
      const drive = rig.add({ data: { type: 'ext4', label: 'old' } });
      const job = await drive.run({ surface_mode, erase_existing_data: true });
      expect(job).toMatchObject({ state: 'unknown', failure_reason: 'TOOL ERROR', stage_name: 'precheck' });
      expect(job.error_text).toMatch(
        `rehearsal of the ${surface_mode} scan failed: the host said: ${tool}: Cannot allocate`,
      );
      expect(job.error_text).toMatch(cure);
      expect([drive.sim.selfTests.started, drive.writes()]).toEqual([[], []]);
      expect(await drive.run({ run_surface: false })).toMatchObject({ state: 'passed' });
    },
  );

  test('a host without fio refuses the fast mode alone', async ({ onTestFinished }) => {
    rig.host.missingTools.add('fio');
    onTestFinished(() => rig.host.missingTools.clear());
    const drive = rig.add();
    const { status, body } = await drive.request(FAST);
    expect([status, body.error.message]).toEqual([409, expect.stringMatching(/no fio.*choose the thorough scan/)]);
    expect(await drive.run(SCAN)).toMatchObject({ state: 'passed' });
  });
});
