import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { inPackage, VERSION } from '../../src/process/package.ts';
import { spawnTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import { describeLibrary } from './library.ts';

const folder = mkdtempSync(join(tmpdir(), 'burnin-install-'));
const repository = join(folder, 'repository');
const packed = join(folder, `drive-burnin-${VERSION}.tgz`);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** As from a user's shell: `npm run` would hand this checkout's settings and programs down. */
async function run(cwd, command, args, env = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV|VITEST)/.test(name));
  const PATH = process.env.PATH.split(':').filter((entry) => !entry.includes('node_modules/.bin'));
  const options = { cwd, env: { ...Object.fromEntries(inherited), PATH: PATH.join(':'), ...env }, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)(command, args, options)).stdout;
}

/** A repository of the work tree as it is now, committed or not. */
beforeAll(async () => {
  const files = await run(inPackage(''), 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((name) => name && existsSync(inPackage(name)))) {
    cpSync(inPackage(file), join(repository, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const step of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']])
    await run(repository, 'git', [...identity, ...step]);
});

/**
 * Where better-sqlite3 can't download its binary, every install compiles it for minutes, and one from git does so twice.
 * Its installer looks in this folder first, so it is given the checkout's. COMPILE=1 leaves it to itself.
 */
async function prebuiltSqlite() {
  if (process.env.COMPILE) return {};
  const module = inPackage('node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(module, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run(module, 'tar', ['-czf', join(folder, name), 'build/Release/better_sqlite3.node']);
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}

/** It is built with this checkout's packages: the install from git shows that fresh ones build it too. */
async function packedFile() {
  const checkout = join(folder, 'checkout');
  await run(folder, 'git', ['clone', repository, checkout]);
  symlinkSync(inPackage('node_modules'), join(checkout, 'node_modules'));
  await run(checkout, 'npm', ['pack', '--pack-destination', folder]);
  rmSync(checkout, { recursive: true });
  return packed;
}

async function expectDashboard({ http }) {
  const assets = (await http.read('/')).match(/\/assets\/[^"]+/g);
  expect(assets).toContainEqual(expect.stringMatching(/\.js$/));
  for (const asset of assets) {
    const { status, headers } = await http.get(asset);
    expect([status, headers.get('content-type')]).toEqual([200, expect.not.stringContaining('html')]);
  }
}

describe.each([
  ['the packed file', packedFile],
  ['a git URL', async () => `git+file://${repository}`],
])('npm install of %s', (name, source) => {
  const home = join(folder, name);
  const program = [join(home, 'node_modules/.bin/burnin')];

  beforeAll(async () => {
    mkdirSync(home);
    writeFileSync(join(home, 'package.json'), '{}');
    await run(home, 'npm', ['install', '--no-audit', await source()], await prebuiltSqlite());
  });

  async function start(command) {
    const app = await spawnTestApp({ POLL_INTERVAL_SECONDS: '' }, { command, program });
    onTestFinished(app.close);
    return app;
  }

  test('holds built code, the workflow bundle, the host scripts, the pages and types, and no sources or tests', () => {
    const files = readdirSync(join(home, 'node_modules/drive-burnin'), { recursive: true });
    const scripts = readdirSync(inPackage('src/host/scripts')).map((script) => `dist/host/scripts/${script}`);
    const built = ['dist/workflow-bundle.js', 'dist/web/index.html', 'dist/client/index.d.ts'];
    expect(files).toEqual(expect.arrayContaining([...built, ...scripts]));
    expect(
      files.filter((file) => /^(src|test)\b|(?<!\.d)\.tsx?$|\.test\./.test(file) && !file.startsWith('node_modules')),
    ).toEqual([]);
  });

  test('serves from any folder', async () => {
    const app = await start('serve');
    expect(await app.http.read('/health')).toMatchObject({ temporal: 'up', worker: 'up' });
    await expectDashboard(app);
    expect((await app.stop()).code).toBe(0);
  });

  test('runs the demo to a pass and a failure', async () => {
    const app = await start('demo');
    await expectDashboard(app);
    for (const state of ['passed', 'failed']) {
      await until(async () => (await app.http.read(`burnin?state=${state}`)).length, {
        interval: 1000,
      });
    }
  });

  if (source === packedFile) describeLibrary(home, packed);
});

test('the lock file has no download addresses', () => {
  expect(readFileSync(inPackage('package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
