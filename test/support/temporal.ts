import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { fetchCli } from '../../src/temporal/download/fetch.ts';
import { PINNED, SOURCES } from '../../src/temporal/download/pinned.ts';
import { spawnServer } from '../../src/temporal/embedded/server-process.ts';
import { freePort } from './ports.ts';

/** Never a CLI with an older server than the pinned one, which wrote the recorded data folders. */
export async function temporalCliPath(): Promise<string> {
  const sources = SOURCES.filter(({ server }) => server === PINNED.server);
  return process.env.TEMPORAL_CLI_PATH || (await fetchCli(sources, { report: console.error })).path;
}

/** A user's own server: it knows nothing of the app. It runs between `start` and `stop`, and keeps its database. */
export async function separateTemporal(namespace = 'default') {
  const folder = mkdtempSync(join(tmpdir(), 'burnin-temporal-'));
  const database = join(folder, 'server.db');
  const port = await freePort();
  const args = [
    'server',
    'start-dev',
    '--headless',
    '-f',
    database,
    '--ip',
    '127.0.0.1',
    '-p',
    `${port}`,
    '-n',
    namespace,
  ];
  let server: ReturnType<typeof spawnServer> | undefined;
  return {
    port,
    address: `127.0.0.1:${port}`,
    async start(): Promise<void> {
      server = spawnServer({ cli: await temporalCliPath(), args, database, log: pino({ level: 'silent' }) });
      await server.ready();
    },
    stop: async () => server?.stop(),
    async close(): Promise<void> {
      await server?.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
