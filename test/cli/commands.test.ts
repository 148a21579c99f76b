import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ENDLESS, SHORT, useRig } from '../burnin/rig.ts';
import { runBurnin, spawnBurnin } from '../support/command.ts';
import { testFolder } from '../support/folder.ts';
import { until } from '../support/until.ts';
import { addBench } from './bench.ts';
import { CTRL_C, CTRL_D, onTerminal } from './terminal.ts';

const TOKENS = { ADMIN_TOKEN: 'the-admin-token', READONLY_TOKEN: 'the-read-only-token' };
const DATA = { data: { type: 'ntfs', label: 'Backups' } };
const EXPRESS = ['--plan', 'express'];
const READ_ONLY = ['--plan', 'read_only'];
/** It would retitle the window. */
const HOSTILE = 'me\x1b]0;owned\x07';
const rig = useRig(TOKENS);

const burnin = (...args) => rig.app.burnin(args);
const spawned = (...args) => spawnBurnin(args, { cwd: rig.app.folder, env: rig.app.variables });
const printed = (run, pattern) => until(() => pattern.test(run.output()), { what: `${pattern}` });

async function listed(spec?, id?) {
  const drive = rig.add(spec, id);
  return { ...drive, devname: (await drive.listed()).devname };
}

async function expectRefusal(run, drive, words) {
  const { code, stderr, shown } = await run;
  expect(stderr ?? shown).toMatch(words);
  expect(code).toBe(2);
  expect(await drive.jobs()).toEqual([]);
}

describe.concurrent('start, off a terminal', () => {
  test('it erases only with the right serial, and never by a device name', async () => {
    const drive = await listed();
    const { serial, devname } = drive;
    await expectRefusal(burnin('start', serial), drive, /erases ZL\d+ \(ST8000VN004.*--confirm SERIAL/);
    await expectRefusal(burnin('start', serial, '--confirm', 'OTHER'), drive, /NOT CONFIRMED.*--confirm SERIAL/);
    await expectRefusal(burnin('start', `/dev/${devname}`, '--confirm', serial), drive, `It is now ${serial}`);

    const typed = serial.toLowerCase();
    const { code, stdout } = await burnin('start', typed, '--confirm', typed, ...EXPRESS, '--wait', '--json');
    const job = { drive_id: serial, state: 'passed', plan: 'express', operator: userInfo().username };
    expect(JSON.parse(stdout)).toMatchObject([job]);
    expect(code).toBe(0);
  });

  test('data needs its own flag', async () => {
    const drive = await listed(DATA);
    const start = ['start', drive.serial, '--confirm', drive.serial, ...EXPRESS];
    await expectRefusal(burnin(...start), drive, /DRIVE HAS DATA.*--erase-existing-data/);
    const { stdout } = await burnin(
      ...start,
      '--erase-existing-data',
      '--policy',
      'used',
      '--operator',
      'ops',
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject([{ writes: true, policy: 'used', operator: 'ops' }]);
  });

  test("a read-only plan asks nothing, takes a device name, and its pass isn't a burn-in's", async () => {
    const drive = await listed({ ...DATA, use: { kind: 'mount', path: '/mnt' } });
    const { code, stdout } = await burnin('start', `/dev/${drive.devname}`, ...READ_ONLY, '--wait');
    expect(stdout).toMatch(/Read-only test passed\n[\s\S]*Not tested: Writing/);
    expect(stdout).not.toContain('Burn-in');
    expect(code).toBe(0);
    expect(drive.writes()).toEqual([]);
  });

  test('a plan can be a file', async () => {
    const drive = await listed();
    writeFileSync(join(rig.app.folder, 'twice.json'), '[{"stage": "short_smart"}, {"stage": "short_smart"}]');
    const [{ stages }] = JSON.parse((await burnin('start', drive.serial, '--plan', 'twice.json', '--json')).stdout);
    expect(stages.map(({ stage_name }) => stage_name)).toEqual([
      'precheck',
      'short_smart',
      'short_smart',
      'final_check',
    ]);
  });

  test('one failed drive makes it exit 1, and that drive starts again after a reset', async () => {
    const [good, bad] = await Promise.all([listed(), listed({ smart: { pending: 8 } })]);
    const { code, stdout } = await burnin('start', good.serial, bad.serial, ...READ_ONLY, '--wait');
    expect(stdout).toMatch(
      new RegExp(`${good.serial} .* passed[\\s\\S]*${bad.serial} .* failed \\(PENDING SECTORS\\)`),
    );
    expect(code).toBe(1);
    expect(await burnin('start', bad.serial, ...READ_ONLY, '--wait')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('NEEDS RESET'),
    });
    expect((await burnin('reset', bad.serial.toLowerCase())).code).toBe(0);
    expect((await burnin('start', bad.serial, ...READ_ONLY)).code).toBe(0);
  });

  test('pause, resume and cancel go by drive, and a cancelled wait exits 2', async () => {
    const drive = await listed(ENDLESS);
    const waiting = spawned('start', drive.serial, ...READ_ONLY, '--wait');
    await printed(waiting, /Short self-test/);
    expect((await burnin('pause', drive.devname)).stdout).toMatch(/Read-only test paused/);
    await printed(waiting, /paused/);
    expect(JSON.parse((await burnin('resume', drive.serial, '--json')).stdout)).toMatchObject([{ paused_by: null }]);
    expect((await burnin('cancel', drive.serial, 'NO-SUCH')).code).toBe(2);
    expect(await drive.jobs()).toMatchObject([{ finished_at: null }]);
    expect((await burnin('cancel', drive.serial)).code).toBe(0);
    expect(await waiting.ended).toMatchObject({ code: 2, stdout: expect.stringContaining('cancelled') });
  });

  test.each([[['start']], [['start', 'X', '--policy', 'old']], [['--wait', 'start', 'X']]])(
    'the usage error %j exits 2',
    async (args) => expect(await burnin(...args)).toMatchObject({ code: 2, stdout: '' }),
  );
});

describe.concurrent('start, on a terminal', () => {
  test('it shows what will be erased, and asks for each serial that was not given', async () => {
    const [first, second, given] = await Promise.all([listed(), listed(DATA), listed()]);
    await rig.app.http.patch(`drives/${first.id}`, { location: HOSTILE });
    const serials = [first.serial, second.serial, given.serial];
    const run = onTerminal(rig.app, [
      'start',
      ...serials,
      ...EXPRESS,
      '--erase-existing-data',
      '--confirm',
      given.serial,
    ]);
    await run.shows(new RegExp(`serial of ${first.serial}`));
    expect(run.shown()).toMatch(new RegExp(`ERASES[\\s\\S]*${second.serial}: ST8000VN004, 67.1 MB, ${second.devname}`));
    expect(run.shown()).toMatch(/It holds .*Backups/);
    expect(run.shown()).toContain('me\\u001b]0;owned');
    run.type(`${first.serial.toLowerCase()}\r`);
    await run.shows(new RegExp(`serial of ${second.serial}`));
    expect(await first.jobs()).toEqual([]);
    run.type(`${second.serial}\r`);
    expect((await run.ended).code).toBe(0);
    for (const drive of [first, second, given]) expect(await drive.jobs()).toMatchObject([{ writes: true }]);
  });

  test.each([
    ['yes', 'yes\r', /"yes" is not the serial/],
    ['Enter', '\r', /No serial was typed/],
    ['Ctrl-C', CTRL_C, /No serial was typed/],
    ['Ctrl-D', CTRL_D, /No serial was typed/],
  ])('%s at the question starts nothing', async (_, keys, words) => {
    const drive = await listed();
    const run = onTerminal(rig.app, ['start', drive.serial]);
    await run.shows(/to erase it: /);
    run.type(keys);
    await expectRefusal(run.ended, drive, words);
  });

  test("it doesn't ask about a drive that is in use", async () => {
    const drive = await listed({ ...DATA, use: { kind: 'mount', path: '/mnt' } });
    await expectRefusal(onTerminal(rig.app, ['start', drive.serial]).ended, drive, /Nothing was started.*mounted/);
  });

  test('Ctrl-C ends the wait and not the job', async () => {
    const drive = await listed(ENDLESS);
    const run = onTerminal(rig.app, ['start', drive.serial, ...READ_ONLY, '--wait'], { columns: 0, rows: 0 });
    await run.shows(/Short self-test +[█░]+/);
    run.type(CTRL_C);
    expect(await run.ended).toMatchObject({ code: 2, shown: expect.stringContaining('Nothing was cancelled') });
    expect(await drive.jobs()).toMatchObject([{ state: 'running' }]);
  });
});

describe.concurrent('watch', () => {
  test('a scan has a bar on a terminal, a line in a pipe and a line of JSON, each until its end', async () => {
    const drive = rig.add({ bytes_per_second: 2e6 });
    await drive.start({ plan: [{ stage: 'surface_validate' }] });
    await drive.reaches((job) => job.bytes_per_second && job.eta_at);
    const bars = onTerminal(rig.app, ['watch', drive.serial]);
    const [lines, json] = [spawned('watch', drive.serial), spawned('watch', drive.serial, '--json')];
    await bars.shows(/Surface scan +[█░]{5,} +[\d.]+% +[\d.]+ .B\/s +\d+ °C +\d.* left/);
    await printed(lines, /running, [\d.]+% +Surface scan +[\d.]+ .B\/s +\d+ °C +\d.* left\n/);
    await printed(json, /"temperature_c":\d+/);
    await drive.cancel();

    expect(await bars.ended).toMatchObject({ code: 0, shown: expect.stringContaining('Burn-in cancelled') });
    expect(await lines.ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/Burn-in cancelled\n$/) });
    expect(lines.output()).not.toMatch(/[^\P{Cc}\n]|░/u);
    const events = (await json.ended).stdout.trim().split('\n').map(JSON.parse);
    expect([events[0].state, events.at(-1).state]).toEqual(['running', 'cancelled']);
  });

  test('on a short screen the bars that fit are drawn, and the rest are counted', async () => {
    const drives = [1, 2, 3].map(() => rig.add(ENDLESS));
    await Promise.all(drives.map((drive) => drive.start(SHORT)));
    const run = onTerminal(rig.app, ['watch', ...drives.map(({ id }) => id)], { rows: 4 });
    await run.shows(/(.*░.*\r\n){2}and 1 more/);
    run.type(CTRL_C);
    expect((await run.ended).code).toBe(0);
  });

  test('with no drive named it takes in later jobs, such as a lone self-test, which cancel ends', async () => {
    const [drive, idle] = await Promise.all([listed(ENDLESS), listed()]);
    const run = spawned('watch');
    await printed(run, /Watching every job/);
    await rig.app.http.post(`drives/${drive.id}/smart/start`, { type: 'long' });
    await printed(run, new RegExp(`${drive.serial} .* Self-test running`));
    const { code, stdout, stderr } = await burnin('cancel', idle.serial, drive.serial);
    expect([code, stderr]).toEqual([2, `burnin: ${idle.serial} has no open job to cancel.\n`]);
    expect(stdout).toContain('Self-test cancelled');
    await printed(run, new RegExp(`${drive.serial} .* Self-test cancelled`));
    process.kill(run.pid, 'SIGINT');
    expect((await run.ended).code).toBe(0);
  });
});

describe.concurrent('tables', () => {
  test("they show drives and jobs, with people's text as text, and --json has the API's own", async () => {
    const drive = rig.add();
    const job = await drive.run({ ...SHORT, operator: HOSTILE });
    const [drives, jobs, drivesJson, jobsJson] = await Promise.all([
      burnin('drives'),
      burnin('jobs', '--drive', drive.serial.toLowerCase()),
      burnin('drives', '--json'),
      burnin('jobs', '--drive', drive.serial, '--state', 'passed', '--json'),
    ]);
    expect(drives.stdout).toMatch(/^DRIVE +DEVICE +MODEL/);
    expect(drives.stdout).toMatch(
      new RegExp(`${drive.serial} +sd\\w+ +ST8000VN004 +67.1 MB +free .* Read-only test passed`),
    );
    const [, row, end] = jobs.stdout.split('\n');
    expect(row).toMatch(new RegExp(`^ *${job.id} +${drive.serial} +Read-only test +custom .* me\\\\u001b.* passed$`));
    expect(end).toBe('');
    expect(JSON.parse(drivesJson.stdout)).toContainEqual(expect.objectContaining({ id: drive.serial }));
    expect(JSON.parse(jobsJson.stdout)).toEqual(await drive.jobs());
  });

  test('on a terminal that would wrap a row, its last column goes under it', async () => {
    const drive = rig.add();
    await drive.run(SHORT);
    const on = (columns) => onTerminal(rig.app, ['jobs', '--drive', drive.serial], { columns }).ended;
    expect((await on(76)).shown).toMatch(/OPERATOR\r\n.*Read-only test.*\r\n {4}passed\r\n$/);
    expect((await on(120)).shown).toMatch(/STATE\r\n.*Read-only test.* passed\r\n$/);
  });

  test('a shared serial is refused, with the ids', async () => {
    await Promise.all([0, 1].map((lun) => listed({ serial: 'TWIN1', kind: 'scsi', lun }, `TWIN1-lun${lun}`)));
    for (const command of ['start', 'cancel']) {
      const refusal = { code: 2, stderr: expect.stringContaining('TWIN1-lun0, TWIN1-lun1') };
      expect(await burnin(command, 'twin1')).toMatchObject(refusal);
    }
  });
});

describe('the way to the app', () => {
  test('BURNIN_URL outranks APP_PORT, and .env is read', async () => {
    const cwd = testFolder();
    writeFileSync(join(cwd, '.env'), `BURNIN_URL=${rig.app.url}/\nADMIN_TOKEN=${TOKENS.ADMIN_TOKEN}\n`);
    const { code, stdout } = await runBurnin(['jobs'], { cwd, env: { APP_PORT: rig.app.variables.TEMPORAL_UI_PORT } });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^JOB/)]);
  });

  test('a refused token has its cure', async () => {
    const wrong = await rig.app.burnin(['drives', '--json'], { ADMIN_TOKEN: 'wrong' });
    expect(wrong).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining('ADMIN_TOKEN is missing or wrong') });
    const looking = await rig.app.burnin(['start', 'X', ...READ_ONLY], { ADMIN_TOKEN: TOKENS.READONLY_TOKEN });
    expect(looking).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('ADMIN_TOKEN holds the read-only token'),
    });
  });

  test('while the app is off a command says how to start it, and a wait goes on to the verdict', async () => {
    await rig.app.http.post('burnin/cancel-all');
    const drive = rig.add();
    await drive.listed();
    drive.holdAt(1);
    const waiting = spawned('start', drive.serial, '--confirm', drive.serial, ...EXPRESS, '--wait');
    await printed(waiting, /Surface scan/);
    await rig.restart({}, async () => {
      await printed(waiting, /doesn't answer/);
      for (const command of ['drives', 'watch']) {
        expect(await burnin(command)).toMatchObject({ code: 2, stderr: expect.stringContaining('"burnin serve"') });
      }
      delete drive.sim.note;
      drive.release();
    });
    expect(await waiting.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('Burn-in passed') });
  });
});

describe('with several hosts', () => {
  const UNKNOWN = 'burnin: There is no host rack. The hosts are: default, bench.\n';
  let bench;
  let devname;
  beforeAll(async () => {
    // So that both hosts have the first device name, even if these tests run alone.
    [bench] = await Promise.all([addBench(rig.app), listed()]);
    devname = bench.nameOf('BENCH1');
  });
  afterAll(() => bench?.close());

  test('an erase names the host, and a device name that both have is refused', async () => {
    const [erase, ambiguous] = await Promise.all([burnin('start', 'BENCH1'), burnin('start', devname, ...READ_ONLY)]);
    expect(erase.stderr).toContain(`${devname} on the host bench`);
    expect(ambiguous).toMatchObject({ code: 2, stderr: expect.stringContaining('BENCH1 (on bench)') });
  });

  test('tables and the watch name the host, and --host keeps them to one', async () => {
    const other = rig.add(ENDLESS);
    const [started] = await Promise.all([burnin('start', 'BENCH1', ...READ_ONLY), other.start(SHORT)]);
    expect(started.stdout).toMatch(/^BENCH1 on bench {2}job/);
    const watching = spawned('watch', '--host', 'bench');
    const bars = onTerminal(rig.app, ['watch', '--host', 'bench', devname]);
    const [hosts, all, drives, jobs] = await Promise.all([
      burnin('hosts'),
      burnin('drives'),
      burnin('drives', '--host', 'bench'),
      burnin('jobs', '--host', 'bench', '--drive', devname),
    ]);
    expect(hosts.stdout).toMatch(new RegExp(`\ndefault .*\nbench +root@127.0.0.1:${bench.port} +up +1 +1 +1 +-\n$`));
    expect(all.stdout).toMatch(new RegExp(`${other.serial} +default +sd[\\s\\S]*\nBENCH1 +bench .*\n$`));
    expect(drives.stdout).toMatch(/^DRIVE +HOST +DEVICE.*\nBENCH1 +bench +sd.*\n$/);
    expect(jobs.stdout).toMatch(/^JOB +DRIVE +HOST +KIND.*\n *\d+ +BENCH1 +bench .*\n$/);

    await bars.shows(/BENCH1 on bench +Short self-test +[█░]+/);
    await printed(watching, /BENCH1 on bench .* running/);
    await rig.app.http.post('burnin/cancel-all');
    await printed(watching, /BENCH1 on bench .* cancelled/);
    process.kill(watching.pid, 'SIGINT');
    expect((await watching.ended).stdout).not.toContain(other.serial);
    expect((await bars.ended).code).toBe(0);
  });

  test('an unknown host is an error that lists the ids', async () => {
    const runs = ['drives', 'jobs', 'watch'].map((command) => burnin(command, '--host', 'rack'));
    for (const run of await Promise.all(runs)) expect(run).toEqual({ code: 2, stdout: '', stderr: UNKNOWN });
  });

  test('check-host takes an id, and says which host it checked', async () => {
    const [first, named, unknown] = await Promise.all(
      [[], ['bench'], ['rack']].map((id) => burnin('check-host', ...id)),
    );
    expect(first).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Checking the host default, .*: bench\./) });
    expect(named).toMatchObject({ code: 0, stdout: expect.stringContaining(`${bench.fingerprint}, as pinned`) });
    expect(unknown).toEqual({ code: 1, stdout: '', stderr: UNKNOWN });
  });

  test('a host that is down is named with its cause', async () => {
    await bench.powerOff();
    await until(async () => (await rig.app.http.read('hosts/bench')).state === 'down');
    const [hosts, drives] = await Promise.all([burnin('hosts'), burnin('drives')]);
    expect(hosts.stdout).toMatch(/\nbench +\S+ +down +1 +0 +1 +\w.{20}/);
    expect(drives.stdout).toMatch(/BENCH1 +bench \(stale\)/);
    expect(drives.stderr).toMatch(/^burnin: The drives of the host bench were last listed at .*\n$/);
    bench.powerOn();
  });

  test('with `default` removed its jobs are still listed, and the one host left needs no naming', async () => {
    expect(await rig.app.http.delete('hosts/default')).toMatchObject({ status: 200 });
    const [jobs, drives, check] = await Promise.all([
      burnin('jobs', '--host', 'default'),
      burnin('drives'),
      burnin('check-host'),
    ]);
    expect(jobs).toMatchObject({ code: 0, stdout: expect.stringMatching(/^JOB +DRIVE +KIND.*\n *\d+ +ZL/) });
    expect(drives.stdout).toMatch(/^DRIVE +DEVICE/);
    expect(drives.stderr).not.toContain('No host is set');
    expect(check).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Checking the host bench/) });

    await rig.app.http.post('hosts', { id: 'spare', ssh_host: '127.0.0.1', ssh_port: rig.host.port });
    expect((await burnin('check-host')).stderr).toContain('check-host ID. The hosts are: bench, spare.');
  });
});
