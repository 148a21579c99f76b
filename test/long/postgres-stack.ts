import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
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
import { USER_FOLDERS } from '../../src/process/config.ts';
import { inPackage } from '../../src/process/package.ts';
import { freePort } from '../support/ports.ts';
import { temporalCliPath } from '../support/temporal.ts';
import { until } from '../support/until.ts';

const run = promisify(execFile);

export const SERVER_VERSION = readFileSync(inPackage('docker-compose.yml'), 'utf8').match(
  /temporalio\/server:(\S+)/,
)[1];
const MODULE = 'go.temporal.io/server';
const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const LOGIN = { user: 'temporal', password: 'not-a-secret' };
const SERVICES = ['FRONTEND', 'HISTORY', 'MATCHING', 'WORKER'];

/** What Temporal's two images hold: the server, its SQL tool and the schemas. The first build takes minutes. */
async function buildTemporal() {
  const bin = join(USER_FOLDERS.cache, `temporal-server-${SERVER_VERSION}`);
  const go = (...args: string[]) =>
    run('go', args, { cwd: tmpdir(), env: { ...process.env, GOBIN: bin } }).catch((error) => {
      throw error.code === 'ENOENT' ? new Error('This test builds Temporal: put Go on the PATH.') : error;
    });
  const [server, sqlTool] = [join(bin, 'server'), join(bin, 'sql')];
  if (!existsSync(server) || !existsSync(sqlTool)) {
    await go('install', ...['server', 'tools/sql'].map((name) => `${MODULE}/cmd/${name}@v${SERVER_VERSION}`));
  }
  const { Dir } = JSON.parse((await go('mod', 'download', '-json', `${MODULE}@v${SERVER_VERSION}`)).stdout);
  return { server, sqlTool, schemas: join(Dir, 'schema') };
}

/** A program that can be killed and started again. It writes to the test's output if TEST_LOG is set. */
function service(command: string, args: string[], options: object, isReady: () => Promise<unknown>) {
  let child: ChildProcess | undefined;
  const isRunning = () => child?.exitCode === null && child.signalCode === null;
  return {
    isRunning,
    async start(): Promise<void> {
      // It can refuse to start for as long as the processes of the last one are ending.
      await until(
        () => {
          if (!isRunning())
            child = spawn(command, args, { ...options, stdio: process.env.TEST_LOG ? 'inherit' : 'ignore' });
          return isReady();
        },
        { what: `${command} to answer`, interval: 500 },
      );
    },
    async stop(): Promise<void> {
      if (isRunning() && child.kill('SIGINT')) await once(child, 'exit');
    },
    async kill(): Promise<void> {
      if (!isRunning()) return;
      // PostgreSQL has a process for each connection, and none of them may tidy up. Stopped, it starts no more.
      child.kill('SIGSTOP');
      const children = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').match(/\d+/g) ?? [];
      for (const pid of children) process.kill(Number(pid), 'SIGKILL');
      child.kill('SIGKILL');
      await once(child, 'exit');
    },
  };
}

async function createPostgres(folder: string, port: number) {
  if (!existsSync(DEBIAN_POSTGRES)) throw new Error('This test needs PostgreSQL: apt-get install postgresql.');
  const bin = join(DEBIAN_POSTGRES, `${Math.max(...readdirSync(DEBIAN_POSTGRES).map(Number))}`, 'bin');
  const options: { cwd: string; uid?: number; gid?: number } = { cwd: folder };
  // It refuses to run as root.
  if (process.getuid() === 0) {
    [options.uid, options.gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
    chownSync(folder, options.uid, options.gid);
  }
  writeFileSync(join(folder, 'password'), LOGIN.password);
  const login = ['--username', LOGIN.user, '--pwfile', 'password', '--auth', 'scram-sha-256'];
  await run(join(bin, 'initdb'), ['--pgdata', 'data', '--encoding', 'UTF8', '--no-locale', ...login], options);
  const address = ['-h', '127.0.0.1', '-p', `${port}`];
  return service(join(bin, 'postgres'), ['-D', 'data', '-k', '', ...address], options, () =>
    run(join(bin, 'pg_isready'), address),
  );
}

/** The services and jobs of docker-compose.yml, with its variables, as plain processes on loopback. Nothing runs yet. */
export async function createPostgresStack(namespace: string) {
  const built = await buildTemporal();
  const folder = mkdtempSync(join(tmpdir(), 'burnin-postgres-'));
  const tools = join(folder, 'bin');
  mkdirSync(tools);
  symlinkSync(built.sqlTool, join(tools, 'temporal-sql-tool'));
  symlinkSync(await temporalCliPath(), join(tools, 'temporal'));

  const ports: Record<string, string> = {};
  const listeners = SERVICES.flatMap((name) => [`${name}_GRPC`, `${name}_MEMBERSHIP`]);
  for (const name of ['DB', 'FRONTEND_HTTP', ...listeners]) ports[`${name}_PORT`] = `${await freePort()}`;
  const address = `127.0.0.1:${ports.FRONTEND_GRPC_PORT}`;
  const common = {
    PATH: `${tools}:${process.env.PATH}`,
    HOME: folder,
    POSTGRES_SEEDS: '127.0.0.1',
    POSTGRES_USER: LOGIN.user,
    ...ports,
  };
  const job = (script: string, env: object) =>
    run('sh', [inPackage(`temporal/${script}`)], { env: { ...common, ...env }, maxBuffer: 2 ** 26 });

  const postgres = await createPostgres(folder, Number(ports.DB_PORT));
  const env = {
    ...common,
    DB: 'postgres12',
    POSTGRES_PWD: LOGIN.password,
    BIND_ON_IP: '127.0.0.1',
    DYNAMIC_CONFIG_FILE_PATH: inPackage('temporal/dynamic-config.yaml'),
  };
  const server = service(built.server, ['start'], { cwd: folder, env }, () =>
    run('temporal', ['operator', 'cluster', 'health', '--address', address, '--command-timeout', '5s'], { env }),
  );

  return {
    address,
    postgres,
    server,
    runSchemaJob: () => job('schema.sh', { SQL_PASSWORD: LOGIN.password, SCHEMA_DIR: built.schemas }),
    runNamespaceJob: () => job('namespace.sh', { TEMPORAL_ADDRESS: address, TEMPORAL_NAMESPACE: namespace }),
    async close(): Promise<void> {
      await server.kill();
      // Killed, it would leave its shared memory behind.
      await postgres.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
