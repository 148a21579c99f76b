import { cpSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { patternContent } from '../../src/simulator/drive/medium.ts';
import { until } from '../support/until.ts';
import { expectProvenPass, repeatedSegments } from './proof.ts';
import { FAST, MIB, MODES, SCAN, SEGMENT, skipTime, useRig } from './rig.ts';

const rig = useRig();
const all = (drives, action) => Promise.all(drives.map(action));
const scanIn = (surface_mode) => ({ ...SCAN, surface_mode });
const span = (from, length) => ({ from, to: from + length });
const WHOLE = span(0, 8 * SEGMENT);
const START = span(0, MIB);
const MIDDLE = span(SEGMENT + MIB, SEGMENT / 2);

/** Starts a scan, and returns while its first step that is `wanted` stands still. */
async function heldIn(drive, mode, wanted = ({ FROM }) => FROM === 3 * SEGMENT) {
  drive.holdWhen(() => drive.steps().some((step) => step.TASK !== 'rehearse_reads' && wanted(step)));
  await drive.start(scanIn(mode));
  await drive.held();
  return drive;
}
const sweepOf = (pattern, index) => (step) => step.PATTERN === `${pattern}` && step.FROM === index * SEGMENT;

async function whilePulled(drive, change = () => {}) {
  rig.host.pull(drive.serial);
  await until(() => !drive.sim.claimed);
  drive.release();
  change();
  rig.host.plug(drive.serial);
}

async function expectLeftAlone(drive) {
  const job = await drive.ended();
  expect(job).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA', bad_blocks: 0 });
  expect(job.error_text).toMatch(/own marks are missing in \d+ of \d+ places.*erase_existing_data/);
  expect(drive.writes().filter(({ raw }) => raw)).toEqual([]);
}

describe.concurrent('after a pull', () => {
  describe.each(MODES)('%s', (mode) => {
    test('a drive that nobody used goes on, and its marks are read only that once', async () => {
      const drive = await heldIn(rig.add(), mode);
      await whilePulled(drive);
      expect(await expectProvenPass(drive)).toMatchObject({ warnings: [] });
      expect((await drive.read('log')).match(/marks were read back in \d+ places/g)).toHaveLength(1);
    });

    test.each(Object.entries({ START, MIDDLE, WHOLE }))('raw data at the %s is left alone', async (_, range) => {
      const drive = await heldIn(rig.add(), mode);
      await whilePulled(drive, () => drive.sim.putRawData(range));
      await expectLeftAlone(drive);
    });

    test('a mark that stays unreadable is a bad block', async () => {
      const drive = await heldIn(rig.add(), mode);
      await whilePulled(drive, () => drive.sim.medium.flaws.push({ offset: SEGMENT, kind: 'unreadable' }));
      expect(await drive.ended()).toMatchObject({ failure_reason: 'SURFACE VALIDATE', bad_block_offsets: [SEGMENT] });
    });

    test('a mark that is unreadable once costs nothing', async () => {
      const drive = await heldIn(rig.add(), mode);
      await whilePulled(drive, () => drive.sim.medium.flaws.push({ offset: SEGMENT, kind: 'unreadable', times: 1 }));
      expect(await expectProvenPass(drive)).toMatchObject({ bad_blocks: 0 });
      expect(await drive.read('log')).toMatch('1 mark could not be read at first');
    });

    test("a mark with a flipped bit is the drive's fault, and nobody's data", async () => {
      const drive = await heldIn(rig.add(), mode);
      await whilePulled(drive, () => drive.sim.medium.flaws.push({ offset: SEGMENT, kind: 'corrupt' }));
      expect(await drive.ended()).toMatchObject({ state: 'failed' });
    });

    test.each([
      [{ real_bytes: SEGMENT }, 'FAKE CAPACITY'],
      [{ real_bytes: 2 * SEGMENT + MIB }, 'FAKE CAPACITY'],
      ...['zeros', 'ones', 'stale'].map((beyond) => [{ real_bytes: 2 * SEGMENT + MIB, beyond }, 'SURFACE VALIDATE']),
    ])('a counterfeit, %o, is still named with a gap before every step', async (spec, failure_reason) => {
      const drive = rig.add(spec).foolProbe();
      // It drops out as each step that reads no marks begins its work.
      drive.sim.note = (access) => {
        Object.getPrototypeOf(drive.sim).note.call(drive.sim, access);
        const [step] = drive.steps();
        const hasMarks = step && (step.FROM > 0 || !/^(probe|sweep|fill|rehearse_reads)$/.test(step.TASK));
        if (!hasMarks || step.MARKS.length > 0) return;
        rig.host.pull(drive.serial);
        rig.host.plug(drive.serial);
      };
      expect(await drive.run(scanIn(mode))).toMatchObject({ state: 'failed', failure_reason });
      expect(await drive.read('log')).toMatch('marks were read back');
    });
  });

  test.each([
    ['fast', 'its fill', ({ TASK, FROM }) => TASK === 'verify' && FROM === SEGMENT],
    ['thorough', 'the pattern before', sweepOf(0x55, 0)],
    ['thorough', 'the pattern before zeros', sweepOf(0, 1)],
  ])('%s: ground ahead that holds %s is checked too', async (mode, _, wanted) => {
    const drive = await heldIn(rig.add(), mode, wanted);
    await whilePulled(drive, () => drive.sim.putRawData(span(6 * SEGMENT, SEGMENT)));
    await expectLeftAlone(drive);
  });

  test.each([
    ['fast', 0, undefined],
    ['thorough', 0, undefined],
    ['thorough', 0, sweepOf(0, 1)],
    ['thorough', 0, sweepOf(0, 7)],
    ['thorough', 0xff, sweepOf(0xff, 7)],
  ])('%s: a drive that was filled with %d has lost its marks (%#)', async (mode, byte, wanted) => {
    const drive = await heldIn(rig.add(), mode, wanted);
    await whilePulled(drive, () => drive.sim.medium.write(WHOLE, patternContent(byte)));
    await expectLeftAlone(drive);
    expect(drive.sim.medium.extents).toMatchObject([{ ...WHOLE, content: patternContent(byte) }]);
  });
});

describe('the host', () => {
  test('raw data that came with a reboot is left alone', async () => {
    const drives = await all(MODES, (mode) => heldIn(rig.add(), mode));
    await rig.host.powerOff();
    for (const drive of drives) [drive.release(), drive.sim.putRawData(MIDDLE)];
    rig.host.powerOn();
    await all(drives, expectLeftAlone);
  });

  test('so is raw data that came while SSH was down', async () => {
    const drives = await all(MODES, (mode) => heldIn(rig.add(), mode));
    rig.host.setNetwork('down');
    for (const drive of drives) drive.release();
    await until(() => drives.every(({ sim }) => !sim.claimed));
    for (const { sim } of drives) sim.putRawData(START);
    rig.host.setNetwork('up');
    await all(drives, expectLeftAlone);
  });

  test("a power cut that loses the drive's cache costs one segment, also a second time", async () => {
    const drives = await Promise.all([
      heldIn(rig.add(), 'thorough'),
      heldIn(rig.add(), 'thorough', sweepOf(0, 3)),
      heldIn(rig.add(), 'fast'),
    ]);
    const [first, last, fast] = drives;
    await rig.host.powerOff();
    first.sim.medium.write(span(2 * SEGMENT, 512), patternContent(0xaa));
    last.sim.medium.write(span(2 * SEGMENT, 512), patternContent(0));
    fast.sim.medium.write(span(3 * SEGMENT - 8192, 8192), 'what it held before');
    for (const drive of drives) drive.release();
    first.holdAt(5 * SEGMENT);
    rig.host.powerOn();
    await first.held();
    await whilePulled(first, () => first.sim.medium.write(span(4 * SEGMENT, 512), patternContent(0xaa)));

    await all(drives, expectProvenPass);
    const repeated = (drive) => repeatedSegments(drive).map((offset) => offset / SEGMENT);
    // The segment that was cut short may have had its first write.
    expect(repeated(first).filter((index) => index !== 3 && index !== 5)).toEqual([2, 4]);
    for (const drive of [last, fast]) expect(repeated(drive).filter((index) => index !== 3)).toEqual([2]);
  });
});

describe('between two steps', () => {
  test('raw data that came in a pause for heat is left alone', async () => {
    const drive = await heldIn(rig.add(), 'fast');
    drive.sim.smart.temperature_c = 70;
    await drive.reaches('paused');
    drive.release();
    drive.sim.putRawData(START);
    drive.sim.smart.temperature_c = 30;
    await expectLeftAlone(drive);
  });

  test('so is raw data that came while the app was off', async () => {
    const drives = await all(MODES, (mode) => heldIn(rig.add(), mode));
    await rig.app.stop();
    for (const drive of drives) drive.release();
    await until(() => drives.every(({ sim }) => !sim.claimed));
    for (const { sim } of drives) sim.putRawData(START);
    await rig.app.start();
    await all(drives, expectLeftAlone);
  });
});

test('a restored backup erases nothing that came after it, and goes on where nothing did', async () => {
  const modes = ['thorough', 'thorough', 'fast', 'fast', 'fast', 'fast', 'thorough'];
  const drives = await all(modes, (mode) => heldIn(rig.add(), mode));
  const [zeroed, used, usedAtStart, usedAhead, usedToTheEnd, unused, unfinished] = drives;
  const { dataDir } = rig.app;
  await rig.app.stop();
  cpSync(dataDir, `${dataDir}.backup`, { recursive: true });
  await rig.app.start();
  unfinished.sim.note = (access) => {
    Object.getPrototypeOf(unfinished.sim).note.call(unfinished.sim, access);
    unfinished.sim.stalled ||= access.content === `stamp ${access.job} 255 0 ${7 * SEGMENT}`;
  };
  for (const drive of drives) drive.release();
  await all(drives.slice(0, -1), expectProvenPass);
  await unfinished.held();

  await rig.app.stop();
  await rig.host.reboot();
  delete unfinished.sim.note;
  unfinished.release();
  used.sim.putRawData(span(5 * SEGMENT, MIB));
  usedAtStart.sim.putRawData(START);
  usedAhead.sim.putRawData(span(5 * SEGMENT, MIB));
  usedToTheEnd.sim.putRawData(span(6 * SEGMENT, 2 * SEGMENT));
  const written = zeroed.writes().length;
  rmSync(dataDir, { recursive: true });
  cpSync(`${dataDir}.backup`, dataDir, { recursive: true });
  await rig.app.start();

  await all([zeroed, used, usedAtStart, usedAhead, usedToTheEnd], expectLeftAlone);
  expect(zeroed.writes()).toHaveLength(written);
  await all([unused, unfinished], expectProvenPass);
});

describe('with bad blocks allowed', () => {
  test.each(MODES)("%s: marks that can't be read let no data through, and known ones are passed over", async (mode) => {
    await rig.set({ bad_block_threshold: 3 });
    const flaws = [SEGMENT, 2.5 * SEGMENT].map((offset) => ({ offset, kind: 'unwritable' }));
    const [known, hidden] = await all([rig.add({ flaws }), rig.add()], (drive) => heldIn(drive, mode));
    await whilePulled(known);
    await whilePulled(hidden, () => {
      hidden.sim.putRawData(MIDDLE);
      hidden.sim.medium.flaws.push({ offset: 1.5 * SEGMENT, kind: 'unreadable' });
    });
    expect(await expectProvenPass(known)).toMatchObject({ bad_blocks: 2 });
    expect(await hidden.ended()).toMatchObject({ failure_reason: 'DRIVE HAS DATA' });
    expect(hidden.writes().filter(({ raw }) => raw)).toEqual([]);
  });
});

// Last, as the calendar stays ahead.
test('a long wait is a gap, though the connection and the drive stay', async () => {
  const drive = rig.add();
  await drive.startHeld(FAST);
  const host = rig.app.inside().engine.hosts.get('default');
  const { stepReport } = host;
  host.stepReport = async (name) => {
    const report = await stepReport(name);
    if (report.state !== 'over') return report;
    host.stepReport = stepReport;
    skipTime(60_000);
    drive.sim.putRawData(START);
    return report;
  };
  drive.release();
  await expectLeftAlone(drive);
});
