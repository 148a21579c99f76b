import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BurninClient } from '../../src/client/index.ts';
import { MIB, useRig } from '../burnin/rig.ts';
import { addPair, contentsOf, mapfileOf, SIZE, unreadable } from '../rescue/support.ts';
import { spawnBurnin } from '../support/command.ts';
import { until } from '../support/until.ts';
import { addBench } from './bench.ts';
import { onTerminal } from './terminal.ts';

const rig = useRig();
const burnin = (...args) => rig.app.burnin(args);

async function pair(sourceSpec?, targetSpec?) {
  const added = addPair(rig, sourceSpec, targetSpec);
  await Promise.all([added.source.listed(), added.target.listed()]);
  const { source, target } = added;
  return { ...added, confirmed: ['rescue', source.id, target.id, '--confirm', target.serial] };
}

function saved(name, contents) {
  writeFileSync(join(rig.app.folder, name), contents);
  return name;
}

describe.concurrent('burnin rescue', () => {
  test("off a terminal it takes only the target's serial, and exits with 0 for a whole copy", async () => {
    const { source, target, confirmed } = await pair({}, { data: { type: 'ntfs', label: 'Old' } });
    const refusals = [
      [[target.id], new RegExp(`overwrites ${target.id} .*--confirm`)],
      [[target.id, '--confirm', source.serial], /NOT CONFIRMED.*target's serial/],
      [[target.id, '--confirm', target.serial], /DRIVE HAS DATA.*--erase-existing-data/],
      [[], /either a TARGET drive.*--image/],
      [['--image', 'here.img'], /--image: give the whole path/],
    ];
    for (const [args, stderr] of refusals)
      expect(await burnin('rescue', source.id, ...args)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(stderr),
      });
    expect(target.writes()).toEqual([]);

    const { code, stdout } = await burnin(...confirmed, '--erase-existing-data', '--wait');
    expect(stdout).toMatch(new RegExp(`^${source.id} +job \\d+ +Rescue to ${target.id} completed, nothing lost\n`));
    expect([code, contentsOf(target.sim), source.writes()]).toEqual([0, contentsOf(source.sim), []]);
  });

  test('lost sectors are said plainly, and exit with 1', async () => {
    const { source } = await pair({ flaws: [unreadable(8 * MIB)] });
    const options = ['--image', '/mnt/tank/worn.img', '--retries', '0', '--fill', 'marker', '--wait'];
    const { code, stdout } = await burnin('rescue', source.id, ...options);
    expect(stdout).toMatch(/worn.img completed, 4,096 bytes LOST\n.*could not be read/);
    expect(code).toBe(1);

    const [{ id }] = JSON.parse((await burnin('jobs', '--state', 'completed', '--drive', source.id, '--json')).stdout);
    expect(await new BurninClient({ url: rig.app.url }).rescueMap(id)).toMatchObject({
      ...{ retries: 0, fill: 'marker' },
      bad_ranges: [{ offset: 8 * MIB, length: 4096 }],
    });
  });

  test('it reads a mapfile and a domain as Windows saves them, and names the line of a fault', async () => {
    const { source, target, confirmed } = await pair();
    target.sim.medium.write({ from: 0, to: MIB }, 'theirs');
    const wide = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const mapfile = saved('begun.map', wide(mapfileOf([0, MIB, '+'], [MIB, SIZE - MIB, '?'])));
    const domain = saved('domain.map', `\ufeff${mapfileOf([0, 2 * MIB, '+'], [4 * MIB, MIB, '+'])}`);
    expect((await burnin(...confirmed, '--mapfile', domain)).stderr).toMatch(/mapfile in domain.map: line 3: .*gap/);
    expect((await burnin(...confirmed, '--domain', '.')).stderr).toMatch(/it is a folder/);

    const { stdout } = await burnin(...confirmed, '--mapfile', mapfile, '--domain', domain, '--wait', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ state: 'completed', rescued_bytes: 3 * MIB });
    const copied = source.sim.record.filter(({ job, from, to }) => job && to - from >= MIB / 2);
    expect(Math.min(...copied.map(({ from }) => from))).toBe(MIB);
  });

  test("on a terminal it shows which drive is which, and the source's serial starts nothing", async () => {
    const { source, target } = await pair();
    for (const [typed, code] of [
      [source.serial, 2],
      [target.serial, 0],
    ]) {
      expect(target.writes()).toEqual([]);
      const run = onTerminal(rig.app, ['rescue', source.id, target.id]);
      await run.shows(new RegExp(`READS.*${source.id}.*OVERWRITES.*${target.id}.*serial of ${target.id}`, 's'));
      run.type(`${typed}\r`);
      expect(await run.ended).toMatchObject({ code });
    }
    expect(await source.ended()).toMatchObject({ state: 'completed', target_id: target.id });
  });

  test('the other commands find it by either drive, and take it once', async () => {
    const { source, target, startHeld } = await pair();
    await startHeld();
    const { stdout } = await burnin('drives');
    expect(stdout).toMatch(new RegExp(`^${source.id} .*Rescue to ${target.id} running`, 'm'));
    expect(stdout).toMatch(new RegExp(`^${target.id} .*Rescue from ${source.id} running`, 'm'));
    expect((await burnin('jobs', '--rescues', '--drive', target.id)).stdout).toContain(`Rescue to ${target.id}`);
    expect((await burnin('jobs', '--drive', target.id)).stderr).toContain('--rescues');
    expect(await burnin('jobs', '--state', 'failed', '--drive', target.id)).toMatchObject({ code: 0, stderr: '' });

    const watch = spawnBurnin(['watch', target.id], { cwd: rig.app.folder, env: rig.app.variables });
    await until(() => watch.output().includes('running'));
    expect(await burnin('pause', target.id)).toMatchObject({ code: 0 });
    await source.reaches('paused');
    expect(await burnin('resume', source.id)).toMatchObject({ code: 0 });
    const cancel = await burnin('cancel', source.id, target.id, '--json');
    expect([cancel.code, JSON.parse(cancel.stdout)]).toMatchObject([0, [{ state: 'cancelled' }]]);
    expect(await watch.ended).toEqual({ code: 0, stdout: expect.stringMatching(/cancelled\n$/), stderr: '' });
  });
});

test('the rescues of a removed host are still listed, though it had no other job', async () => {
  const bench = await addBench(rig.app);
  onTestFinished(bench.close);
  expect((await burnin('rescue', 'BENCH1', '--image', '/mnt/tank/bench.img', '--wait')).code).toBe(0);
  expect(await rig.app.http.delete('hosts/bench')).toMatchObject({ status: 200 });
  expect((await burnin('jobs', '--host', 'bench', '--rescues')).stdout).toMatch(/BENCH1 .*completed/);
});

describe.concurrent('burnin raw', () => {
  test('it prints what is decoded, and a hex dump at the offsets of the drive', async () => {
    const drive = rig.add({ flaws: [unreadable(MIB)] });
    drive.sim.medium.write({ from: 4096, to: 8192 }, 'a\x1bsecret');
    await drive.listed();
    const raw = (...args) => burnin('raw', drive.id, ...args);
    const { stdout } = await raw('read_sectors', '--lba', '0x7', '--count', '2');
    expect(stdout).toMatch(/^milliseconds +12$/m);
    expect(stdout).toContain(
      [
        '00000e00  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|',
        '*',
        '00001000  61 1b 73 65 63 72 65 74  20 61 1b 73 65 63 72 65  |a.secret a.secre|',
      ].join('\n'),
    );
    expect(stdout).toMatch(/\n00001200\n$/);
    expect((await raw('smart_data')).stdout).toMatch(/^ +12 +0x0032 +100 +100 +4$/m);
    expect(JSON.parse((await raw('identify', '--json')).stdout).decoded.serial).toBe(drive.serial);

    const refusals = [
      [['read_sectors', '--lba', '2048'], 1, /could not read sector 2,048/],
      [['identify', '--lba', '1'], 2, /identify takes no --lba/],
      [['read_log', '--address', '0xe0'], 2, /--address: .*0xE0/],
    ];
    for (const [args, code, words] of refusals)
      expect(await raw(...args)).toEqual({ code, stdout: '', stderr: expect.stringMatching(words) });
  });
});
