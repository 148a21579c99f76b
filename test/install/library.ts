import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { inPackage, VERSION } from '../../src/process/package.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { spawnTestApp } from '../support/app.ts';
import { spawnBurnin } from '../support/command.ts';
import { until } from '../support/until.ts';

const DISK = {
  model: 'ST8000VN004',
  kind: 'ata',
  size_bytes: 64 * 2 ** 20,
  bytes_per_second: 1e10,
  self_test_seconds: { short: 0.2, long: 0.3 },
};
const BAD = { flaws: [{ offset: 2 ** 25, kind: 'unreadable' }] };
const HAS_DATA = { data: { type: 'ext4', label: 'photos' } };

/** It ends by itself only if the imports have left nothing running. */
const IMPORTS = `
  process.dlopen = (_, file) => { console.log('native:', file); process.exit(1); };
  const client = await import('drive-burnin');
  const workflow = await import('drive-burnin/workflow');
  const { VERSION: version } = await import('drive-burnin/dist/process/package.js');
  const manifest = import.meta.resolve('drive-burnin/package.json');
  const verdict = client.inspect('no report').verdict;
  console.log(JSON.stringify({ client: Object.keys(client), workflow: Object.keys(workflow), version, manifest, verdict }));
`;

/** `home` is a user's folder, where `packed` is installed. */
export function describeLibrary(home, packed) {
  const spawn = (file, args, env = {}) => spawnBurnin(args, { program: [file], cwd: home, env });
  const node = (args, env?) => spawn(process.execPath, args, env);
  async function expectToPass(tool, args) {
    const { code, stdout, stderr } = await spawn(inPackage(`node_modules/.bin/${tool}`), args).ended;
    expect(code, stdout + stderr).toBe(0);
  }

  describe.concurrent('the library', () => {
    test('satisfies publint', () => expectToPass('publint', ['run', packed, '--strict']));

    test('satisfies attw', () => expectToPass('attw', [packed, '--profile', 'esm-only', '--no-definitely-typed']));

    test.each([
      ['nodenext', 'nodenext'],
      ['bundler', 'preserve'],
    ])('has types that catch mistakes under %s resolution', async (resolution, module) => {
      const file = `${resolution}.mts`;
      cpSync(inPackage('test/install/consumer.mts'), join(home, file));
      const modules = ['--module', module, '--moduleResolution', resolution];
      await expectToPass('tsc', [file, '--noEmit', '--strict', '--types', 'node', ...modules]);
    });

    test('starts nothing and loads no native module, and the paths of 0.1.0 stay open', async () => {
      const { code, stdout, stderr } = await node(['--input-type=module', '--eval', IMPORTS]).ended;
      expect([code, stderr], stdout).toEqual([0, '']);
      expect(JSON.parse(stdout)).toEqual({
        client: expect.arrayContaining(['BurninClient', 'inspect']),
        workflow: expect.arrayContaining(['burnInChild', 'cancelSignal', 'statusQuery']),
        version: VERSION,
        manifest: expect.stringMatching(/node_modules\/drive-burnin\/package\.json$/),
        verdict: 'unknown',
      });
    });
  });

  describe('the examples', () => {
    let host;
    let app;
    const add = (serial, more = {}) => host.add({ ...DISK, serial, ...more });
    const example = (file, ...args) => node([join('examples', file), ...args], app.variables);
    const wasWritten = ({ record }) => record.some(({ kind }) => kind === 'write');

    beforeAll(async () => {
      cpSync(join(home, 'node_modules/drive-burnin/examples'), join(home, 'examples'), { recursive: true });
      host = await startSimulatedHost({ drives: [], timeScale: 1 });
      const env = { ...host.env, ADMIN_TOKEN: 'a-token-for-the-examples', MAX_PARALLEL_BURNINS: '8' };
      app = await spawnTestApp(env, { program: [join(home, 'node_modules/.bin/burnin')] });
    });
    afterAll(async () => {
      await app?.close();
      await host?.close();
    });

    test('one tests every free drive, and writes to none', async () => {
      const drives = [add('FREE1'), add('FREE2', BAD), add('USED1', HAS_DATA)];
      await until(async () => (await app.http.read('drives')).length === drives.length);

      const { code, stdout, stderr } = await example('test-free-drives.mjs').ended;
      expect(stdout.trim().split('\n').sort(), stderr).toEqual([
        'FREE1: passed',
        expect.stringMatching(/^FREE2: failed\. SURFACE READ: /),
      ]);
      expect(code).toBe(1);
      expect(drives.filter(wasWritten)).toEqual([]);
    });

    test('one times a sector here and there, and tells those that it cannot read', async () => {
      const drive = add('WORN1', { ...HAS_DATA, flaws: [{ offset: DISK.size_bytes - 4096, kind: 'unreadable' }] });
      await until(() => app.http.read('drives/WORN1'));
      const { code, stdout, stderr } = await example('time-the-surface.mjs', 'worn1').ended;
      expect(stdout, stderr).toMatch(/^WORN1: .*\nsector 0: [\d.]+ ms\n(.* ms\n){18}sector \d+: unreadable\n$/);
      expect(code).toBe(1);
      expect(wasWritten(drive)).toBe(false);
    });

    test('one accepts a shipment, across a Ctrl-C, and sends back only what has failed', async () => {
      const good = add('NEW1');
      const spared = [add('NEW3', HAS_DATA), add('OTHER1')];
      add('NEW2', BAD);
      good.stalled = true;
      const command = ['accept-shipment/run.mjs', '--plan', 'express', 'new1', 'NEW2', 'NEW3', 'ABSENT', 'NEW2'];

      const first = example(...command);
      await until(async () => !first.isRunning() || (await app.http.read('burnin?drive_id=NEW1')).length);
      expect(first.isRunning(), first.output()).toBe(true);
      process.kill(first.pid, 'SIGINT');
      await first.ended;
      good.stalled = false;

      const { code, stdout, stderr } = await example(...command).ended;
      expect(code, stderr).toBe(0);
      expect(JSON.parse(stdout)).toEqual({
        send_back: [{ serial: 'NEW2', state: 'failed', why: expect.stringContaining('SURFACE') }],
        keep: [{ serial: 'new1', state: 'passed', why: '' }],
        no_verdict: [
          { serial: 'NEW3', state: 'unknown', why: expect.stringContaining('DRIVE HAS DATA') },
          { serial: 'ABSENT', state: 'unknown', why: expect.stringContaining('no drive') },
        ],
      });
      expect(await app.http.read('burnin?drive_id=NEW1')).toHaveLength(1);
      expect(spared.filter(wasWritten)).toEqual([]);
    });
  });
}
