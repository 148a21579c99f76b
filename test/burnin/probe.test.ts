import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FIRST_CHECKPOINT, unbegun } from '../../src/domain/scan/checkpoint.ts';
import { marksOf } from '../../src/domain/scan/marks.ts';
import { planScan } from '../../src/domain/scan/plan.ts';
import { findShortfall, planProbe } from '../../src/domain/scan/probe.ts';
import { taskFor } from '../../src/domain/scan/task.ts';
import { parseStepLog } from '../../src/parsers/step-log.ts';
import { SimulatedDrive } from '../../src/simulator/drive/drive.ts';
import { probe } from '../../src/simulator/steps/probe.ts';
import { Step, StepLog, variablesSchema } from '../../src/simulator/steps/step.ts';
import { expectProvenPass } from './proof.ts';
import { FAST, isLabel, MIB, MODES, SCAN, SEGMENT, useRig } from './rig.ts';

const rig = useRig();
const bytesIn = (accesses) => accesses.reduce((sum, { from, to }) => sum + to - from, 0);

/** One probe, in which the drive's time passes at once. */
async function probed(spec) {
  const drive = new SimulatedDrive({ serial: 'A', model: 'M', kind: 'ata', ...spec }, 1);
  const device = { name: 'sda', drive };
  const { SPOTS, ...task } = taskFor(unbegun(planScan(spec.size_bytes, 'fast')), { task: 'probe' }, '0');
  const variables = variablesSchema.parse({
    ...task,
    PATTERN: '',
    SPOTS: SPOTS.join(' '),
    SIZE: spec.size_bytes,
    SECTOR: 512,
  });
  const step = new Step(
    variables,
    new StepLog(),
    { devices: new Map([['sda', device]]) },
    device,
    new AbortController().signal,
  );
  step.spend = async (milliseconds) => {
    step.clockMs += milliseconds;
  };
  await probe(step);
  return { drive, report: parseStepLog(['@state over', ...step.log.lines].join('\n')) };
}

describe('one probe', () => {
  const sectors = (least, most) =>
    fc
      .double({ min: Math.log(least), max: Math.log(most), noNaN: true })
      .map((power) => 512 * Math.floor(Math.exp(power) / 512));
  const counterfeits = fc
    .record({
      size_bytes: sectors(64 * MIB, 30e12),
      real_bytes: sectors(8 * MIB, 30e12),
      bytes_per_second: fc.constantFrom(3e7, 2e8, 3e9),
    })
    .filter(({ size_bytes, real_bytes }) => real_bytes < size_bytes - MIB);

  test('finds a wrap at any size, to the block, and writes a run of 1% at most', async () => {
    const finds = fc.asyncProperty(counterfeits, async (spec) => {
      const { report } = await probed(spec);
      expect(Math.abs(findShortfall(report.probe).from - spec.real_bytes)).toBeLessThan(4096);
      expect(report.probe.run).toBeLessThanOrEqual(spec.size_bytes / 100);
    });
    await fc.assert(finds, { seed: 1, numRuns: 60 });
  });

  test('finds where writes begin to be dropped', async () => {
    const finds = fc.asyncProperty(counterfeits, async (spec) => {
      const { from, to } = findShortfall((await probed({ ...spec, beyond: 'zeros' })).report.probe);
      expect([from - 4096 < spec.real_bytes, spec.real_bytes <= to, to / from < 1.2]).toEqual([true, true, true]);
    });
    await fc.assert(finds, { seed: 2, numRuns: 40 });
  });

  test.each([20e12, 24e12])(
    'of %d bytes, at 200 MB/s and 12 ms a seek, is under three minutes of work',
    async (size_bytes) => {
      const { drive, report } = await probed({ size_bytes, bytes_per_second: 2e8 });
      expect([findShortfall(report.probe), report.unsure]).toEqual([null, false]);
      expect(bytesIn(drive.record) / 2e8 + drive.record.length * 0.012).toBeLessThan(100);
    },
  );
});

test.each([64 * MIB, 2 ** 40, 4_000_787_030_016, 24_000_277_250_048])(
  "on %d bytes no label lies on one of the scan's marks, past the first segment",
  (size) => {
    const marks = marksOf({ ...unbegun(planScan(size, 'fast')), checkpoint: { ...FIRST_CHECKPOINT, step: 1 } });
    const ahead = marks.filter(({ segment }) => segment.index > 0).map(({ offset }) => offset);
    expect(ahead.length).toBeGreaterThan(0);
    expect(planProbe(size).spots.filter((at) => ahead.includes(at))).toEqual([]);
  },
);

describe.concurrent('a scan that writes', () => {
  describe.each(MODES)('%s', (surface_mode) => {
    test.each([
      [
        { size_bytes: 240 * MIB, real_bytes: 48 * MIB },
        /252 MB that it claims: about 50.3 MB. Writes beyond that land on other/,
      ],
      [{ size_bytes: 20e12, real_bytes: 61_530_439_680 }, /20 TB that it claims: about 61.5 GB/],
      [{ size_bytes: 2e12, real_bytes: 123 * 2 ** 30, beyond: 'ones' }, /about 132 GB. Writes beyond that are dropped/],
    ])('fails %j before its first segment, with its real size', async (spec, words) => {
      const drive = rig.add({ ...spec, bytes_per_second: 1e11 });
      const job = await drive.run({ ...SCAN, surface_mode });
      expect(job).toMatchObject({
        failure_reason: 'FAKE CAPACITY',
        error_text: expect.stringMatching(words),
        bad_blocks: 0,
      });
      expect(drive.writes().every(isLabel)).toBe(true);
      expect(bytesIn(drive.writes())).toBeLessThan(0.025 * spec.size_bytes);
    });
  });

  test("sees dropped writes that the drive's cache still holds", async () => {
    const drive = rig.add({ real_bytes: 2 * SEGMENT, beyond: 'zeros' });
    const { medium, record } = drive.sim;
    const at = medium.at.bind(medium);
    medium.at = (offset) => {
      const index = record.findLastIndex((access) => access.kind === 'write' && access.from === offset);
      const cached = index >= 0 && bytesIn(record.slice(index)) < SEGMENT / 2;
      return cached ? { content: record[index].content, writtenTo: offset } : at(offset);
    };
    expect((await drive.run(FAST)).error_text).toMatch('are dropped');
  });

  test('does not blame a drive for labels that were missed only once', async () => {
    const drive = rig.add();
    const { medium } = drive.sim;
    const at = medium.at.bind(medium);
    const isFirstTry = () => new Set(drive.writes().map(({ content }) => content)).size === 1;
    medium.at = (offset) => (offset > SEGMENT && isFirstTry() ? { content: '' } : at(offset));
    await drive.start(FAST);
    expect((await expectProvenPass(drive)).warnings).toEqual([expect.stringMatching('not on a second try')]);
  });

  test.each(['unreadable', 'unwritable', 'corrupt'])('takes an %s last block for a bad block', async (kind) => {
    const offset = 8 * SEGMENT - 4096;
    const job = await rig.add({ flaws: [{ offset, kind }] }).run(FAST);
    expect(job).toMatchObject({ failure_reason: 'SURFACE VALIDATE', bad_block_offsets: [offset] });
  });

  test('shows the probe, begins it again after a cancel, and never repeats one that is done', async () => {
    const drive = rig.add();
    drive.holdWhen(isLabel);
    await drive.start(FAST);
    const first = await drive.reaches(({ status_text }) => status_text === 'Probing its capacity' && drive.sim.stalled);
    await drive.cancel();
    drive.release();
    const second = await drive.startHeld({ resume_job: first.id });
    await drive.cancel();
    drive.release();
    await drive.start({ resume_job: second.id });
    await expectProvenPass(drive);
    expect([
      ...new Set(
        drive
          .writes()
          .filter(isLabel)
          .map(({ job }) => job),
      ),
    ]).toEqual([first.run_id, second.run_id]);
  });
});
