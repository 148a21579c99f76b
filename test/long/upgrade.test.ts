import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { eventually, FAST_SCAN, ONLY_SCAN, ONLY_SHORT, startLabApp } from '../virtual-host/app.ts';
import { asRoot, contentsOf, deviceOf, guest, setSmart, throttle, useGuest } from '../virtual-host/lab.ts';

// 0.1.0 is built from its commit, put to work on real tools and killed. Today's code then starts on its data folder.

const FIRST_RELEASE = '498d54e722be19a33bd3e41be01fa9de70f32398';
const SETTINGS = { max_parallel_burnins: 3, temp_warn_c: 44, alert_repeat: 'daily', smtp_password: 'not a real one' };
const REMARKS = { location: 'Bay 3', notes: 'Bought in März,\n"as new"' };
/** The drives that are held in a step, which today's code must attach to. */
const SCANS = [
  { name: 'thorough', serial: 'LAB-ODD', sweeps: 4, heldAt: /0xaa, segment [4-7]/ },
  { name: 'fast', serial: 'LAB-SAS', sweeps: 1, heldAt: /Writing segment [4-7]/ },
];

useGuest('debian');

const checkout = mkdtempSync(join(tmpdir(), 'burnin-release-'));
let old;
let app;
let ids;
let stored;

async function build(commit) {
  const shell = (command, cwd) => promisify(execFile)('sh', ['-c', command], { cwd });
  await shell(`git archive ${commit} | tar -x -C ${checkout}`, inPackage(''));
  symlinkSync(inPackage('node_modules'), join(checkout, 'node_modules'));
  await shell('npm run build', checkout);
  return [process.execPath, join(checkout, 'dist/cli/main.js')];
}

async function storedIn({ http }) {
  const parts = ['', '/log', '/samples', '/surface', '/mapfile'].map((part) => `burnin/${ids.failed}${part}`);
  const answers = {};
  for (const path of ['settings', 'audit', ...parts]) answers[path] = await http.read(path);
  // Each start has ports of its own.
  delete answers[`burnin/${ids.failed}`].temporal_url;
  for (const name of Object.keys(answers.settings))
    if (/^(app|temporal).*port$/.test(name)) delete answers.settings[name];
  const logs = {};
  for (const [name, id] of Object.entries(ids)) logs[name] = await http.read(`burnin/${id}/log`);
  return { answers, logs };
}

beforeAll(async () => {
  await asRoot(`mke2fs -q -F -t ext4 -E nodiscard ${deviceOf('LAB-GOOD')} && sync`);
  await setSmart('LAB-GOOD', { 'long-seconds': 3600 });
  old = await startLabApp({}, 'admin', await build(FIRST_RELEASE));
  expect((await old.http.read('status')).version).toBe('0.1.0');
  expect((await old.http.post('settings', SETTINGS)).status).toBe(200);
  expect((await old.http.patch('drives/LAB-BAD', REMARKS)).status).toBe(200);
  const failed = await old.burnIn('LAB-BAD', FAST_SCAN);
  expect(failed).toMatchObject({ state: 'failed', bad_blocks: 2 });

  const erase = { surface_mode: 'fast', erase_existing_data: true };
  ids = {
    failed: failed.id,
    testing: await old.begin('LAB-GOOD', { run_short: false, ...erase }),
    thorough: await old.begin('LAB-ODD', ONLY_SCAN),
    fast: await old.begin('LAB-SAS', FAST_SCAN),
    queued: await old.begin('LAB-OLDDATA', { ...ONLY_SCAN, ...erase }),
  };
  await Promise.all(
    SCANS.map(async ({ name, serial, heldAt }) => {
      await old.jobWhen(ids[name], (job) => heldAt.test(job.status_text));
      await throttle(serial, 2 ** 16);
    }),
  );
  await old.jobWhen(ids.testing, (job) => job.status_text?.includes('long self-test'));
  await eventually(async () => (await asRoot('pgrep -c -x "badblocks|fio"')) === '2');
  stored = await storedIn(old);
  await old.kill();
  app = await startLabApp({ DATA_DIR: old.dataDir });
});

afterAll(async () => {
  await app?.close();
  await old?.close();
  rmSync(checkout, { recursive: true, force: true });
});

test('settings, notes, the failed job, every log and the audit are as they were', async () => {
  const { answers, logs } = await storedIn(app);
  const { audit, ...rest } = stored.answers;
  expect(answers).toMatchObject(rest);
  expect(answers.settings).toMatchObject({ max_parallel_burnins: 3, temp_warn_c: 44, smtp_password_set: true });
  expect(answers.audit.slice(-audit.length)).toMatchObject(audit);
  for (const [name, log] of Object.entries(stored.logs)) expect(logs[name].slice(0, log.length), name).toBe(log);
  expect(await app.http.read('drives/LAB-BAD')).toMatchObject(REMARKS);
  expect(await app.job(ids.queued)).toMatchObject({ state: 'queued' });
});

test('every open job goes on to a pass, with the checksums, stamps and fills that it had', async () => {
  for (const { serial } of SCANS) await throttle(serial, 0);
  await setSmart('LAB-GOOD', { 'long-seconds': 1 });
  await asRoot(`smartctl -X ${deviceOf('LAB-GOOD')}`);

  for (const name of ['testing', 'thorough', 'fast', 'queued']) {
    const job = await app.ended(ids[name]);
    expect(job, name).toMatchObject({ state: 'passed', bad_blocks: 0 });
    expect(job.warnings.filter((text) => /stamp|recur/.test(text))).toEqual([]);
    const log = await app.logOf(job.id);
    expect(log).not.toMatch(/not clean|runs again/);
    for (const firstStep of ['Clearing the confirmed signatures: done', 'Probing its capacity'])
      expect(log.includes(firstStep), name).toBe(['testing', 'queued'].includes(name));
  }
  const odd = await contentsOf('LAB-ODD');
  expect(odd.equals(Buffer.alloc(odd.length))).toBe(true);
});

test.each(SCANS)("by the emulator's count, the $name scan repeated at most one segment", async ({ serial, sweeps }) => {
  const { size_bytes } = await app.http.read(`drives/${serial}`);
  const repeated = (await guest.traffic(serial)).written - sweeps * size_bytes;
  expect(repeated).toBeGreaterThanOrEqual(0);
  // The mebibyte is for the stamps.
  expect(repeated).toBeLessThanOrEqual(size_bytes / 8 + 2 ** 20);
});

test('the failed drive stays banned until the quarantine that 0.1.0 began takes a reset', async () => {
  expect((await app.request('LAB-BAD', ONLY_SHORT)).body.error.message).toContain('NEEDS RESET');
  const described = async () =>
    JSON.parse((await app.workflow('describe', 'LAB-BAD', '--output', 'json')).stdout).workflowExecutionInfo;
  const quarantine = await described();
  expect(quarantine).toMatchObject({ type: { name: 'quarantine' }, status: 'WORKFLOW_EXECUTION_STATUS_RUNNING' });
  expect(Date.parse(quarantine.startTime)).toBeLessThan(Date.parse((await app.job(ids.fast)).started_at));

  await app.workflow('signal', 'LAB-BAD', '--name', 'reset');
  await eventually(async () => (await described()).status === 'WORKFLOW_EXECUTION_STATUS_COMPLETED');
  expect((await app.request('LAB-BAD', ONLY_SHORT)).status).toBe(202);
});
