import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { planFor } from '../../src/domain/scan/plan.ts';
import { planProbe } from '../../src/domain/scan/probe.ts';
import { isProven } from '../../src/domain/scan/proof.ts';
import { driveRehearsal } from '../../src/domain/scan/rehearsal.ts';
import { rule } from '../../src/domain/scan/rules.ts';
import { hasTools, pathOf, shippedHelper } from '../support/confined-host.ts';
import { confirmed, withBufferedFio } from './freebsd/confirmed.ts';
import { MIB } from './freebsd/transcripts.ts';
import { named } from './support.ts';

// The scripts that every host shares, and both helpers, on plain files.

const HELPERS = {
  perl: () => {},
  python3(bsd) {
    bsd.replaceTool('perl');
    bsd.replaceTool('python3', `exec ${pathOf('python3')} "$@"`);
  },
};
const SIZE = { bytes: 32 * MIB + 512 };

describe.each(Object.keys(HELPERS).filter((helper) => hasTools(helper, 'badblocks')))('with %s', (helper) => {
  const start = (more = SIZE, mode = 'thorough', prepare = (_bsd) => {}) =>
    confirmed(more, mode, (bsd) => [HELPERS[helper](bsd), withBufferedFio(bsd), prepare(bsd)]);
  const change = (bsd, edit) => {
    const image = bsd.read('ada0');
    edit(image);
    bsd.write('ada0', image);
  };
  const stepsOf = (bsd, wanted) => bsd.scan.plan.steps.filter(wanted);

  test('stamps and the tail have the bytes that 0.1.0 gave them, and a lost stamp is found', async () => {
    const bsd = await start();
    const stamp = (at) => `drive-burnin ${bsd.name.runId} 170 0 ${at}`.padEnd(512);
    const [sweep] = stepsOf(bsd, ({ segment }) => segment?.index === 7);
    expect(isProven(bsd.scan, sweep, await bsd.run(sweep))).toBe(true);
    const image = bsd.read('ada0');
    expect(image.toString('latin1', 28 * MIB, 28 * MIB + 512)).toBe(stamp(28 * MIB));
    expect(image.subarray(28 * MIB + 512).equals(Buffer.alloc(4 * MIB, 0xaa))).toBe(true);

    const written = [0, 4, 8, 12, 16, 24].map((at) => at * MIB);
    change(bsd, (now) => written.map((at) => now.write(stamp(at), at)));
    const report = await bsd.run({ task: 'check_stamps', pattern: 0xaa });
    expect(report.stamps).toEqual({ found: [...written, 28 * MIB], lost: [20 * MIB] });
  });

  test('the probe labels each sector of its run, and finds the labels', async () => {
    const bsd = await start();
    const { probe } = await bsd.run({ task: 'probe' });
    const { longest_run: run, spots } = planProbe(SIZE.bytes);
    expect([probe.run, ...spots.map((at) => probe.labels.get(at))]).toEqual([run, ...spots]);
    const sector = (at) => bsd.read('ada0').toString('latin1', at, at + 512);
    expect(sector(run - 512)).toMatch(new RegExp(`^capacity probe \\S+ ${run - 4096} +$`));
    expect(sector(run)).toBe('\x11'.repeat(512));
  });

  test('a drive that is in use is read and sought, and a short one is no bad block', async () => {
    const bsd = await start();
    bsd.show([{ ...bsd.disk, mode: [1, 1, 1] }]);
    for (const [stage_name, options] of [
      ['seek_stress', { minutes: 0.002 }],
      ['surface_read', { from_byte: 5000 }],
    ]) {
      bsd.scan.plan = planFor(SIZE.bytes, { stage_name, options });
      const step = bsd.scan.plan.steps.at(-1);
      expect(isProven(bsd.scan, step, await bsd.run(step)), stage_name).toBe(true);
    }
    truncateSync(bsd.at('dev', 'ada0'), 30 * MIB);
    expect(await bsd.run(bsd.scan.plan.steps.at(-1))).toMatchObject({ end: { how: 'broken' }, suspects: [] });
  });

  test('for a step that only reads, the helper refuses each request that would write', async () => {
    const bsd = await start();
    const program = bsd.at('program');
    writeFileSync(program, shippedHelper(helper === 'perl' ? 'pl' : 'py'));
    for (const [verb, ...words] of [['write', 0, 4096, 0], ['label', 0, 4096, 'tag'], ['flush']]) {
      const options = { env: { READ_ONLY: 'yes' }, encoding: 'utf8' };
      const answer = execFileSync(
        pathOf(helper),
        [program, verb, bsd.at('dev', 'ada0'), ...words.map(String)],
        options,
      );
      expect(answer).toMatch(/^broken .*may only read/);
    }
    expect(bsd.read('ada0').equals(Buffer.alloc(SIZE.bytes, 0x11))).toBe(true);
  });

  test.runIf(helper === 'perl')('a Perl without Time::HiRes still times its reads', async () => {
    const bsd = await start(SIZE, 'thorough', ({ at, replaceTool }) => {
      mkdirSync(at('Time'));
      writeFileSync(at('Time', 'HiRes.pm'), 'die;');
      replaceTool('perl', `exec ${pathOf('perl')} -I"$ROOT" "$@"`);
    });
    bsd.scan.plan = planFor(SIZE.bytes, { stage_name: 'seek_stress', options: { minutes: 0.002 } });
    const { seeks } = await bsd.run(bsd.scan.plan.steps[0]);
    expect([seeks.milliseconds >= 120, seeks.milliseconds % 10, seeks.slowest_ms % 10]).toEqual([true, 0, 0]);
  });

  test("the checksum of a drive's first megabyte is cksum's", async () => {
    const bsd = await start();
    bsd.put((image) => image.writeUInt16LE(0xef53, 1080));
    const [sum] = execFileSync('cksum', { input: bsd.read('ada0').subarray(0, MIB), encoding: 'utf8' }).split(' ');
    expect(await bsd.signatures()).toContain(`0:0x0:contents:${sum}`);
  });

  test.for([16384, 65536])(
    'with pages of %d bytes badblocks gets only whole ones, and no byte is left out',
    async (page) => {
      const bytes = 4 * MIB + 9 * 4096 + 512;
      const bsd = await start({ bytes }, 'thorough', ({ replaceTool }) => {
        replaceTool('getconf', `echo ${page}`);
        replaceTool('badblocks', `echo "$*" >>"$ROOT/badblocks"; exec ${pathOf('badblocks')} "$@"`);
      });
      for (const step of stepsOf(bsd, ({ pattern }) => pattern === 0))
        expect(isProven(bsd.scan, step, await bsd.run(step)), JSON.stringify(step)).toBe(true);
      expect(bsd.read('ada0').equals(Buffer.alloc(bytes))).toBe(true);
      expect(readFileSync(bsd.at('badblocks'), 'utf8').match(/-b \d+/g)).toEqual(Array(8).fill(`-b ${page}`));
    },
  );

  test('a segment of less than a page is proven without badblocks', async () => {
    const bsd = await start(SIZE, 'thorough', ({ replaceTool }) => replaceTool('getconf', 'echo 65536'));
    bsd.replaceTool('badblocks', 'exit 1');
    const step = { task: 'sweep', pattern: 0x55, segment: { index: 1, from: 4096, to: 5 * 4096, tail_bytes: 0 } };
    expect(isProven(bsd.scan, step, await bsd.run(step))).toBe(true);
    const image = bsd.read('ada0');
    expect([4095, 4096 + 512, 5 * 4096 - 1, 5 * 4096].map((at) => image[at])).toEqual([0x11, 0x55, 0x55, 0x11]);
  });

  describe.each(['thorough', 'fast'].filter((mode) => mode === 'thorough' || hasTools('fio')))('%s', (mode) => {
    async function withSuspect(more = SIZE) {
      const bsd = await start(more, mode);
      const [step] = stepsOf(bsd, ({ segment }) => segment?.index === 2);
      await bsd.run(step);
      const suspect = step.segment.from + 8192;
      const written = bsd.read('ada0').subarray(suspect + 2048, suspect + 4096);
      change(bsd, (image) => image.fill(1, suspect, suspect + 4096));
      bsd.scan.checkpoint = { ...bsd.scan.checkpoint, suspects: [suspect] };
      return { bsd, step, suspect, written };
    }

    test('wrong data is written again, and cleared once it has been read back', async () => {
      const { bsd, step, suspect, written } = await withSuspect();
      const report = await bsd.run(step);
      expect(report).toMatchObject({ end: { how: 'finished' }, bad: [], unsure: false });
      expect(bsd.read('ada0').subarray(suspect + 2048, suspect + 4096)).toEqual(written);
      expect(rule(bsd.scan, step, report).warning).toMatch('did not recur');
    });

    test("a second try that can't get past the drive's cache clears nothing, and the segment runs again", async () => {
      const { bsd, step } = await withSuspect({ bytes: MIB });
      const report = await bsd.run(step);
      expect(report).toMatchObject({ end: { how: 'finished' }, bad: [], unsure: true });
      const { checkpoint, warning, proven } = rule(bsd.scan, step, report);
      expect([checkpoint.step, checkpoint.suspects, proven]).toEqual([bsd.scan.checkpoint.step, [], undefined]);
      expect(warning).toMatch("no second try that was sure to pass the drive's cache");
    });

    test("marks are told from damaged ones, from misplaced ones and from someone's data", async () => {
      const bsd = await start(SIZE, mode);
      for (const step of bsd.scan.plan.steps.slice(1, 4)) await bsd.run(step);
      bsd.scan.checkpoint = { ...bsd.scan.checkpoint, step: 4 };
      change(bsd, (image) => {
        for (const at of [44, 2 * MIB + 100]) image[at] ^= 1;
        image.copy(image, 4 * MIB, 8 * MIB, 8 * MIB + 4096);
        image.fill(0xff, 6 * MIB, 7 * MIB).fill('a letter', 10 * MIB, 11 * MIB);
      });
      const before = bsd.read('ada0');
      const { end, read_back } = await bsd.scan.afterGap();
      expect([0, 2, 4, 6, 8, 10].map((at) => read_back.found.get(at * MIB)).join(' ')).toBe(
        mode === 'fast' ? 'fill fill stray 255 fill other' : 'stray 170 stray 255 stamp170 other',
      );
      expect([end.how, bsd.read('ada0').equals(before)]).toEqual(['marks', true]);
    });

    test('a rehearsal passes, on a file and on the drive, and writes to no drive', async () => {
      const bsd = await start(SIZE, mode);
      const before = bsd.read('ada0');
      expect(await bsd.host.rehearse(mode)).toBeNull();
      const name = { ...bsd.name, launch: 1 };
      await bsd.host.runStep(name, bsd.listed, [], driveRehearsal(SIZE.bytes, mode, name.runId));
      expect((await bsd.host.stepReport(name)).end.how).toBe('finished');
      expect(bsd.read('ada0').equals(before)).toBe(true);
    });
  });

  test("a read that fails for any cause but the drive's ends the step, and lists nothing", async () => {
    const bsd = await start();
    bsd.replaceTool('badblocks', `${pathOf('truncate')} -s ${MIB} "$ROOT/dev/ada0"`);
    const report = await bsd.run({ task: 'sweep', pattern: 0, segment: { from: 0, to: MIB, tail_bytes: 4096 } });
    expect(report).toMatchObject({
      suspects: [],
      bad: [],
      end: { how: 'broken', detail: expect.stringMatching(helper) },
    });
  });

  test('a drive that has lost its end is not blamed for it in a second try', async () => {
    const bsd = await start();
    truncateSync(bsd.at('dev', 'ada0'), 30 * MIB);
    bsd.scan.checkpoint = { ...bsd.scan.checkpoint, suspects: [31 * MIB] };
    const report = await bsd.run(bsd.scan.plan.steps[8]);
    expect(report.bad).toEqual([]);
    expect(report.end.how).toMatch(/broken|unchecked/);
  });
});

test.runIf(hasTools('perl', 'fio'))("one rm removes an earlier step's files, fio's logs among them", async () => {
  const bsd = await confirmed({}, 'fast', (host) => {
    withBufferedFio(host);
    host.replaceTool('rm', `echo "$*" >>"$ROOT/removed"; exec ${pathOf('rm')} "$@"`);
  });
  bsd.name.launch = 10;
  await bsd.run();
  await bsd.run();
  const calls = readFileSync(bsd.at('removed'), 'utf8').split('\n');
  expect(calls.filter((call) => call.includes(bsd.name.runId))).toEqual([expect.stringMatching(/\.11\.time_lat/)]);
});

describe.runIf(hasTools('perl', 'badblocks'))("a tool's failure", () => {
  test.each(['Invalid argument', 'Cannot allocate memory'])('in fio, "%s", is no suspect', async (cause) => {
    const bsd = await confirmed({}, 'fast');
    bsd.replaceTool('fio', `echo "fio: io_u error on file x: ${cause}: write offset=0, buflen=4096" >&2; exit 1`);
    expect(await bsd.run()).toMatchObject({
      suspects: [],
      end: { how: 'broken' },
      output: [expect.stringContaining(cause)],
    });
  });

  test("is told from the drive's own error in fio", async () => {
    const bsd = await confirmed({}, 'fast');
    bsd.replaceTool(
      'fio',
      'echo "fio: io_u error on file x: Input/output error: write offset=0, buflen=4096" >&2; exit 1',
    );
    expect(await bsd.run()).toMatchObject({ suspects: [0], end: { how: 'finished' } });
  });

  test.each([
    ['a badblocks that only exits 1', 'badblocks', 'exit 1', /no proof of its work.*e2fsprogs/],
    ['a badblocks that only exits 0', 'badblocks', 'exit 0', /no proof of its work/],
    [
      'a perl that lacks a module',
      'perl',
      `echo "Can't locate Fcntl.pm" >&2; exit 2`,
      /Can't locate Fcntl.pm.*reinstall/,
    ],
    ['an od that fails', 'od', 'exit 1', /signatures could not be found/],
  ])('the host check finds %s', async (_, tool, script, text) => {
    const bsd = await confirmed();
    expect(named(await bsd.check(), 'Thorough scan').state).toBe('ok');
    bsd.replaceTool(tool, script);
    expect(await bsd.check()).toMatchObject({ ok: false, error: expect.stringMatching(text) });
  });
});
