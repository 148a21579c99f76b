import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { disk, named, rewrite, simulate } from './support.ts';

const JOBS = [null, 'thorough', 'fast'];

test.each([
  ['smartctl', 'smartmontools', 'failed', JOBS],
  ['wipefs', 'util-linux', 'failed', ['thorough', 'fast']],
  ['badblocks', 'e2fsprogs', 'failed', ['thorough']],
  ['fio', 'fio', 'warning', ['fast']],
])('a missing %s is named with its package, and stops only the jobs that need it', async (tool, name, state, stops) => {
  const { simulated, host, check } = await simulate();
  const cure = expect.stringContaining(`The host has no ${tool}. Install the package ${name} there.`);
  simulated.missingTools.add(tool);
  const result = await check();
  expect(named(result, tool)).toMatchObject({ state, text: cure });
  expect(result.ok).toBe(state === 'warning');
  for (const mode of JOBS) expect(await host.missingTool(mode)).toEqual(stops.includes(mode) ? cure : null);

  simulated.missingTools.clear();
  for (const mode of JOBS) expect(await host.missingTool(mode)).toBeNull();
});

test('either of perl and python3 will do', async () => {
  const { simulated, host } = await simulate();
  simulated.missingTools.add('perl');
  expect(await host.missingTool('thorough')).toBeNull();
  simulated.missingTools.add('python3');
  expect(await host.missingTool('thorough')).toContain('no perl or python3');
});

test('an old fio stops the fast scan', async () => {
  const { simulated, host } = await simulate();
  rewrite(simulated, 'list_tools', (text) => text.replace('fio-3.33', 'fio-2.16'));
  expect(await host.missingTool('fast')).toMatch(/fio is too old. Install version 3.*choose the thorough scan/);
  expect(await host.missingTool('thorough')).toBeNull();
});

test('an old smartctl is a warning, and is asked only for what it can do', async () => {
  const { simulated, host, check, drive, calls } = await simulate([disk('ZL2ABC', { model: 'ST4000VN006' })]);
  rewrite(simulated, 'list_tools', (text) => text.replace('smartctl 7.4', 'smartctl 6.6'));
  expect(named(await check(), 'smartctl')).toMatchObject({
    state: 'warning',
    text: expect.stringMatching(/6\.6.*7\.4/),
  });
  const listed = await drive('ZL2ABC');
  expect((await host.readSmart(listed, { wake: true })).report.serial).toBe('ZL2ABC');
  expect(await host.farmHours(listed)).toBeNull();
  expect(calls.flat().filter((value) => /json|farm/.test(value))).toEqual([]);
});

test('a smartctl that is installed later is used in full', async () => {
  const { simulated, host, drive } = await simulate([disk('ZL2ABC', { model: 'ST4000VN006' })]);
  simulated.missingTools.add('smartctl');
  const listed = await drive('ZL2ABC');
  simulated.missingTools.clear();
  expect(await host.missingTool(null)).toBeNull();
  expect(await host.farmHours(listed)).toBe(3);
});

test.each([
  ['missing', ({ missingTools }) => missingTools.add('lsblk'), 'Install the package util-linux'],
  ['old', ({ refusingTools }) => refusingTools.set('lsblk', 'lsblk: unknown column: TRAN'), 'util-linux 2.32'],
  ['beyond understanding', (host) => rewrite(host, 'inventory', (text) => text.replace('SIZE=', 'S=')), 'unknown form'],
])('the drive list says so when lsblk is %s', async (_, spoil, cure) => {
  const { simulated, host } = await simulate();
  spoil(simulated);
  await expect(host.drives(0)).rejects.toMatchObject({ kind: 'command', message: expect.stringContaining(cure) });
  expect(host.status().error).toContain(cure);
});

test('the lsblk of util-linux 2.32 will do, and is asked for what it lacks only once', async () => {
  const { simulated, host } = await simulate([disk('NEW1'), disk('OLD1', { data: { type: 'xfs', label: '' } })]);
  const { inventory } = simulated.functions;
  let refusals = 0;
  simulated.functions.inventory = (columns) =>
    columns.includes('PTTYPE') && ++refusals
      ? { status: 1, output: 'lsblk: unknown column: PTTYPE,MOUNTPOINT' }
      : inventory(columns);
  await host.drives(0);
  expect((await host.drives(0)).map(({ availability }) => availability)).toEqual(['free', 'has_data']);
  expect(refusals).toBe(1);
});

test('a poll lists pools and open files only if something else has changed, and a start always does', async () => {
  const { simulated, host, calls } = await simulate();
  const listings = () => calls.filter(([name]) => name === 'list_users').length;
  const poll = () => sleep(2).then(() => host.drives(1));
  for (let count = 0; count < 4; count++) await poll();
  expect(listings()).toBe(1);
  simulated.drive('ZL2ABC').use = { kind: 'pool', name: 'tank' };
  expect(await host.drives(0)).toMatchObject([{ pool: 'tank' }]);
  simulated.add(disk('ZL2DEF'));
  await poll();
  expect(listings()).toBe(3);
});

test.each([
  ['badblocks', 'Thorough scan', 'failed'],
  ['fio', 'Fast scan', 'warning'],
])('the host check rehearses each scan, and finds a %s that is there but fails', async (tool, name, state) => {
  const { simulated, check } = await simulate();
  expect(named(await check(), name).state).toBe('ok');
  simulated.refusingTools.set(tool, `${tool}: error while loading shared libraries`);
  expect(named(await check(), name)).toMatchObject({
    state,
    text: expect.stringMatching(/shared libraries.*reinstall/),
  });
  expect(simulated.drive('ZL2ABC').record).toEqual([]);
});

test("no drive is listed, let alone as free, while the pools can't be", async () => {
  const { simulated, host } = await simulate();
  simulated.refusingTools.set('zpool', 'internal error: out of memory');
  await expect(host.drives(0)).rejects.toThrow('could not list its drives: internal error: out of memory');
});
