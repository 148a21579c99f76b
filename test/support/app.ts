import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type AppOptions, startApp } from '../../src/app/app.ts';
import { configFrom, type Variables } from '../../src/process/config.ts';
import { createLog } from '../../src/process/log.ts';
import { type CommandOptions, runBurnin, spawnBurnin } from './command.ts';
import { httpClient } from './http.ts';
import { freePort } from './ports.ts';
import { until } from './until.ts';

/** A temporary folder, free ports and quick polls. `env` adds to them, under the names that users set. */
export async function createSandbox(env: Variables = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'burnin-test-')));
  const variables = {
    DATA_DIR: join(folder, 'data'),
    APP_PORT: `${await freePort()}`,
    TEMPORAL_PORT: `${await freePort()}`,
    TEMPORAL_UI_PORT: `${await freePort()}`,
    TEMPORAL_CLI_PATH: process.env.TEMPORAL_CLI_PATH,
    POLL_INTERVAL_SECONDS: '0.2',
    ...env,
  };
  const url = `http://127.0.0.1:${variables.APP_PORT}`;
  return {
    folder,
    dataDir: variables.DATA_DIR,
    variables,
    url,
    http: httpClient(url, env.ADMIN_TOKEN),
    /** Runs another command, such as `temporal ...` or `check-host`, with the same settings. */
    burnin: (args: string[], more: Variables = {}) => runBurnin(args, { cwd: folder, env: { ...variables, ...more } }),
    temporalPid: () => Number(readFileSync(join(variables.DATA_DIR, 'temporal.db.pid'), 'utf8')),
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
}

/** The whole app in this process, with its own embedded Temporal. TEST_LOG=1 shows its log. */
export async function startTestApp(env: Variables = {}, options: Pick<AppOptions, 'pagesDir'> = {}) {
  const sandbox = await createSandbox(env);
  let output = '';
  const write = (line: string) => {
    output += line;
    if (process.env.TEST_LOG) process.stderr.write(line);
  };
  function start(more: Variables = {}) {
    const config = configFrom({ ...sandbox.variables, ...more });
    return startApp({ config, log: createLog(config.settings.log_level, { write }), ...options });
  }
  let app = await start().catch((error) => {
    sandbox.remove();
    throw error;
  });
  return {
    ...sandbox,
    /** The running app, with its `store`, `settings`, `client` and `engine`. */
    inside: () => app,
    output: () => output,
    stop: () => app.stop(),
    /** After `stop`, on the same folder and ports. */
    async start(more?: Variables): Promise<void> {
      app = await start(more);
    },
    async close(): Promise<void> {
      await app.stop();
      sandbox.remove();
    },
  };
}

interface SpawnOptions extends Pick<CommandOptions, 'program'> {
  command?: 'serve' | 'demo';
}

/** The whole app as a child process, which can be killed and started again. */
export async function spawnTestApp(env: Variables = {}, { command = 'serve', program }: SpawnOptions = {}) {
  const sandbox = await createSandbox(env);
  let run: ReturnType<typeof spawnBurnin>;

  async function start(more: Variables = {}): Promise<void> {
    run = spawnBurnin([command], { cwd: sandbox.folder, env: { ...sandbox.variables, ...more }, program });
    await until(() => !run.isRunning() || run.output().includes(' is running.'));
    if (!run.isRunning()) throw new Error(`burnin ${command} ended: ${(await run.ended).stderr}${run.output()}`);
  }
  /** To its whole process group, as a terminal does. */
  function signal(name: NodeJS.Signals) {
    if (run.isRunning()) process.kill(-run.pid, name);
    return run.ended;
  }
  async function close(): Promise<void> {
    await signal('SIGKILL');
    // The embedded server can still write a file as it follows.
    await until(() => {
      sandbox.remove();
      return true;
    });
  }

  await start().catch(async (error) => {
    await close();
    throw error;
  });
  return {
    ...sandbox,
    pid: () => run.pid,
    /** Of the latest start. */
    output: () => run.output(),
    isRunning: () => run.isRunning(),
    /** Ctrl-C, unless another signal is named. */
    stop: (name: NodeJS.Signals = 'SIGINT') => signal(name),
    /** kill -9. The embedded server follows by itself. */
    kill: () => signal('SIGKILL'),
    start,
    close,
  };
}
