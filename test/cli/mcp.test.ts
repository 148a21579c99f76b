import { readFileSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { ENDLESS, useRig } from '../burnin/rig.ts';
import { addPair } from '../rescue/support.ts';
import { BURNIN } from '../support/command.ts';
import { freePort } from '../support/ports.ts';
import { until } from '../support/until.ts';
import { addBench } from './bench.ts';

const rig = useRig({ ADMIN_TOKEN: 'the-admin-token' });
const strayOutput = [];
let mcp;

async function connect(more = {}) {
  const [command, ...args] = [...BURNIN, 'mcp'];
  const client = new Client({ name: 'test', version: '1' });
  client.onerror = (error) => strayOutput.push(error);
  const env = { ...rig.app.variables, ...more };
  const patience = { timeout: 5 * 60_000 };
  await client.connect(new StdioClientTransport({ command, args, env, cwd: rig.app.folder }), patience);
  const call = async (name, input, fails) => {
    const { isError = false, content } = await client.callTool({ name, arguments: input }, undefined, patience);
    expect(isError, content[0].text).toBe(fails);
    return content[0].text;
  };
  return {
    client,
    use: async (name, input?) => JSON.parse(await call(name, input, false)),
    refusal: (name, input?) => call(name, input, true),
  };
}

beforeAll(async () => {
  mcp = await connect();
});
afterAll(async () => {
  await mcp?.client.close();
  expect(strayOutput).toEqual([]);
});

describe.concurrent('burnin mcp', () => {
  test('with the app off it lists its tools and judges a report, and other tools say how to start the app', async () => {
    const alone = await connect({ APP_PORT: `${await freePort()}` });
    const { tools } = await alone.client.listTools();
    const acting = tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name);
    expect(acting).toEqual(['start_self_test', 'cancel_self_test', 'start_read_only_test', 'cancel_job']);
    const report = readFileSync(inPackage('test/fixtures/field-reports/ata-shingled.txt'), 'utf8');
    expect(await alone.use('inspect_report', { report, policy: 'used' })).toMatchObject({ verdict: 'warn' });
    expect(await alone.refusal('list_drives')).toContain('"burnin serve"');
    await alone.client.close();
  });

  test('it shows a rescue, and cannot stop one', async () => {
    const { source, target, startHeld } = addPair(rig);
    const { id: job_id } = await startHeld();
    expect(await mcp.refusal('cancel_job', { job_id })).toMatch(/is a rescue/);
    const { drives } = await mcp.use('list_drives');
    expect(drives.find(({ id }) => id === target.id).rescue_job).toMatchObject({ title: 'Rescue', state: 'running' });
    source.release();
    await source.ended();
    const { jobs } = await mcp.use('list_jobs', { state: 'completed' });
    expect(jobs).toMatchObject([{ id: job_id, target_id: target.id, unread_bytes: 0 }]);
  });

  test('it runs a read-only plan on a drive with data, and reads its job, log and SMART', async () => {
    const drive = rig.add({ data: { type: 'ntfs', label: 'Backups' } });
    await drive.listed();
    const [{ id: job_id }] = (await mcp.use('start_read_only_test', { drives: [drive.serial.toLowerCase()] })).jobs;
    await drive.ended();
    expect(drive.writes()).toEqual([]);

    const passed = { id: job_id, title: 'Read-only test', state: 'passed' };
    expect(await mcp.use('get_job', { job_id })).toMatchObject({ ...passed, operator: 'mcp', coverage: {} });
    expect((await mcp.use('list_jobs', { drive: drive.serial })).jobs).toMatchObject([passed]);
    expect((await mcp.use('list_drives')).drives.find(({ id }) => id === drive.id).job).toMatchObject(passed);
    expect((await mcp.use('get_smart', { drive: drive.serial })).smart.report.serial).toBe(drive.serial);

    const log = await drive.read('log-lines');
    const logOf = (input) => mcp.use('get_job_log', { job_id, limit: 2, ...input });
    expect(await logOf({})).toEqual({ lines: log.slice(-2), left_out: log.length - 2 });
    expect((await logOf({ after: 1 })).lines).toEqual(log.slice(1, 3));
    expect(await mcp.refusal('get_job_log', { job_id, limit: 5000 })).toContain('limit');
  });

  test('it starts and cancels a self-test, and a plan that writes nothing', async () => {
    const drive = rig.add(ENDLESS);
    await drive.listed();
    await mcp.use('start_self_test', { drive: drive.serial, type: 'long' });
    await until(() => drive.sim.selfTests.running);
    expect(await mcp.use('cancel_self_test', { drive: drive.serial })).toMatchObject({ state: 'cancelled' });
    const { jobs } = await mcp.use('start_read_only_test', { drives: [drive.id], plan: [{ stage: 'long_smart' }] });
    expect(await mcp.use('cancel_job', { job_id: jobs[0].id })).toMatchObject({ state: 'cancelled' });
  });

  test('no plan and no argument makes it erase', async () => {
    const drive = rig.add();
    await drive.listed();
    const start = (input) => mcp.refusal('start_read_only_test', { drives: [drive.id], ...input });
    const writing = (await mcp.use('list_plans')).plans.filter(({ writes }) => writes).map(({ name }) => name);
    expect(writing).toContain('standard');
    for (const plan of [...writing, [{ stage: 'surface_read' }, { stage: 'surface_validate' }]]) {
      expect(await start({ plan })).toContain('erases the drive');
    }
    const others = { confirm_serials: [drive.serial], erase_existing_data: true, resume_job: 1, run_surface: true };
    for (const [key, value] of Object.entries(others)) expect(await start({ [key]: value })).toContain(key);
    expect(await drive.jobs()).toEqual([]);
  });

  test("it can't stop a burn-in that writes, even while that is in a self-test", async () => {
    const drive = rig.add(ENDLESS);
    await drive.start({ plan: 'standard' });
    await drive.testing();
    expect(await mcp.refusal('cancel_job', { job_id: drive.jobId })).toContain('burn-in that writes');
    expect(await mcp.refusal('cancel_self_test', { drive: drive.id })).toContain('no lone self-test');
    expect(await mcp.refusal('start_self_test', { drive: drive.id, type: 'short' })).toContain('ALREADY RUNNING');
    expect(await drive.job()).toMatchObject({ state: 'running' });
    expect(drive.sim.selfTests.running).toBeTruthy();
  });
});

test('with several hosts it lists them, names the host of each drive and job, and keeps a list to one', async () => {
  const bench = await addBench(rig.app);
  onTestFinished(bench.close);
  const only = { host_id: 'bench' };
  expect((await mcp.use('list_hosts')).hosts).toMatchObject([
    { id: 'default' },
    { id: 'bench', address: `root@127.0.0.1:${bench.port}`, state: 'up', drives: 1 },
  ]);
  expect(await mcp.use('list_drives', only)).toMatchObject({ drives: [{ id: 'BENCH1', ...only }], host_problem: null });
  expect(await mcp.use('get_smart', { drive: 'BENCH1' })).toMatchObject(only);
  const { jobs } = await mcp.use('start_read_only_test', { drives: ['BENCH1'] });
  expect((await mcp.use('list_jobs', only)).jobs).toMatchObject([{ id: jobs[0].id, ...only }]);
  for (const tool of ['list_drives', 'list_jobs']) {
    expect(await mcp.refusal(tool, { host_id: 'rack' })).toContain('The hosts are: default, bench.');
  }
});
