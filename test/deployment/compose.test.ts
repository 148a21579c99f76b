import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inPackage, VERSION } from '../../src/process/package.ts';
import { PINNED } from '../../src/temporal/download/pinned.ts';
import { testFolder } from '../support/folder.ts';

const read = (path) => readFileSync(inPackage(path), 'utf8');
const COMPOSE = read('docker-compose.yml');

function config(addedToEnv) {
  const cwd = testFolder();
  copyFileSync(inPackage('docker-compose.yml'), join(cwd, 'docker-compose.yml'));
  writeFileSync(join(cwd, '.env'), read('.env.example') + addedToEnv);
  const env = { PATH: process.env.PATH, HOME: cwd };
  return spawnSync('docker-compose', ['--profile', 'demo', 'config'], { cwd, env, encoding: 'utf8' });
}

test.skipIf(spawnSync('which', ['docker-compose']).status !== 0)('Compose accepts it, once it has a password', () => {
  expect(config('').stderr).toContain('set POSTGRES_PASSWORD in .env');
  expect(config('POSTGRES_PASSWORD=0f3a\n')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/simulated-host:.*POSTGRES_PWD: 0f3a/s),
  });
});

test("only the app's port can be published beyond loopback", () => {
  const published = COMPOSE.match(/(?<=ports:\n)( +- .*\n)+/g).flatMap((list) => list.trimEnd().split('\n'));
  expect(published.filter((port) => !port.includes('- "127.0.0.1:'))).toEqual([expect.stringContaining('APP_PORT')]);
});

test("every image is pinned, the app's to this version, and Temporal's server and tools to the embedded one's", () => {
  const images = [...`${COMPOSE}${read('Dockerfile')}`.matchAll(/(?:image:|^FROM) (\S+)/gm)].map(([, image]) => image);
  expect(images.filter((image) => !/:\d+\.\d+/.test(image))).toEqual([]);
  const tags = Object.fromEntries(images.map((image) => image.split(':')));
  expect(tags).toMatchObject({
    'drive-burnin': VERSION,
    'temporalio/server': PINNED.server,
    'temporalio/admin-tools': PINNED.server,
  });
});
