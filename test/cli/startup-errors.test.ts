import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startApp } from '../../src/app/app.ts';
import { configFrom } from '../../src/process/config.ts';
import { createLog } from '../../src/process/log.ts';
import { inPackage } from '../../src/process/package.ts';
import { createSandbox } from '../support/app.ts';
import { freePort } from '../support/ports.ts';
import { arePortsFree } from './checks.ts';

const unusedPort = await freePort();

async function sandboxFor(env = {}) {
  const sandbox = await createSandbox(env);
  onTestFinished(sandbox.remove);
  mkdirSync(sandbox.dataDir);
  const start = async (more = {}) =>
    startApp({ config: configFrom({ ...sandbox.variables, ...more }), log: createLog('silent') });
  return { ...sandbox, start };
}

describe('nothing starts, and the cure is named, with', () => {
  test.each(['APP_PORT', 'TEMPORAL_PORT', 'TEMPORAL_UI_PORT'])('a busy %s', async (name) => {
    const sandbox = await sandboxFor();
    const port = sandbox.variables[name];
    const squatter = createServer().listen(Number(port), '127.0.0.1');
    await once(squatter, 'listening');
    await expect(sandbox.start()).rejects.toThrow(new RegExp(`Port ${port} is already in use.*set ${name} `));
    await once(squatter.close(), 'close');
    expect(await arePortsFree(sandbox)).toBe(true);
    expect(existsSync(join(sandbox.dataDir, 'temporal.db'))).toBe(false);
  });

  const own = { TEMPORAL_ADDRESS: `127.0.0.1:${unusedPort}` };
  test.each([
    [{ APP_PORT: '23456', TEMPORAL_PORT: '23456' }, /APP_PORT and TEMPORAL_PORT are both 23456/],
    [{ TEMP_WARN_C: '60' }, /TEMP_WARN_C must be below TEMP_CRIT_C/],
    [{ DATA_DIR: inPackage('package.json/data') }, /Can't use .*Set DATA_DIR/],
    [{ TEMPORAL_CLI_PATH: '/no/such/temporal' }, /Can't run the Temporal CLI \/no\/such\/temporal.*TEMPORAL_CLI_PATH/],
    [{ TEMPORAL_CLI_PATH: 'true' }, /no "server start-dev".*TEMPORAL_CLI_PATH/],
    [{ ...own, TEMPORAL_TLS: 'perhaps' }, /TEMPORAL_TLS must be true or false/],
    [{ ...own, TEMPORAL_TLS_SERVER_CA_CERT_PATH: '/no/such.pem' }, /Can't read TEMPORAL_TLS_SERVER_CA_CERT_PATH/],
    [{ ...own, TEMPORAL_TLS_CLIENT_KEY_DATA: 'text' }, /TEMPORAL_TLS_CLIENT_KEY_DATA must be in PEM form/],
    [{ ...own, TEMPORAL_TLS_CLIENT_KEY_DATA: '-----BEGIN KEY' }, /CLIENT_CERT_PATH and .* together/],
  ])('%j', async (env, message) => {
    const sandbox = await sandboxFor();
    await expect(sandbox.start(env)).rejects.toThrow(message);
    expect(await arePortsFree(sandbox)).toBe(true);
  });

  test('a damaged database, which is kept', async () => {
    const sandbox = await sandboxFor();
    const [path, content] = [join(sandbox.dataDir, 'app.db'), 'not a database'.repeat(100)];
    writeFileSync(path, content);
    await expect(sandbox.start()).rejects.toThrow(/app\.db is damaged.*Restore a backup/);
    expect(readFileSync(path, 'utf8')).toBe(content);
  });

  test("a newer version's database", async () => {
    const sandbox = await sandboxFor();
    new Sqlite(join(sandbox.dataDir, 'app.db')).exec('PRAGMA user_version = 999').close();
    await expect(sandbox.start()).rejects.toThrow(/^\S+ is from a newer version.*Upgrade/);
  });
});

describe('the command line', () => {
  test('has help and a version', async () => {
    const { burnin } = await sandboxFor();
    const { version } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8'));
    expect(await burnin(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect((await burnin(['--help'])).stdout).toMatch(/serve.*drives.*start.*watch.*inspect.*rescue.*hosts/s);
  });

  test('gives a bad setting from .env one line, and lets the environment win', async () => {
    const { burnin, folder } = await sandboxFor();
    writeFileSync(join(folder, '.env'), 'MAX_PARALLEL_BURNINS=61\r\nAPP_PORT=overridden\r\n');
    expect(await burnin(['serve'])).toEqual({
      code: 1,
      stdout: '',
      stderr:
        'burnin: MAX_PARALLEL_BURNINS must be a whole number from 1 to 60, not "61". Correct the environment or .env.\n',
    });
  });

  test.each([[[]], [['file', '--policy', 'old']]])('exits 2, not 1 as for a bad drive, on inspect %j', async (args) => {
    const { burnin } = await sandboxFor();
    expect(await burnin(['inspect', ...args])).toMatchObject({ code: 2, stderr: expect.stringMatching(/^error: /) });
  });

  test('check-host names a misspelt line of .env, fails with no host, and makes no database', async () => {
    const { burnin, dataDir, folder } = await sandboxFor();
    writeFileSync(join(folder, '.env'), 'TZ=UTC\nSSH_HOTS=nas\nSSH_USER=admin\nPOSTGRES_PASSWORD=\nTEMPORAL_TLS=no\n');
    expect(await burnin(['check-host'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^burnin: SSH_HOTS in .env is not a setting.*\n+The host is not ready.*SSH_HOST/),
    });
    expect(existsSync(join(dataDir, 'app.db'))).toBe(false);
  });
});
