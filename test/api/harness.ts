import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { createApi } from '../../src/api/app.ts';
import { listen } from '../../src/api/server.ts';
import { Refusal } from '../../src/domain/job/refusal.ts';
import { createLiveSettings } from '../../src/store/live-settings.ts';
import { openStore } from '../../src/store/store.ts';

export const PAGE = '<!doctype html><title>The dashboard</title>';
export const SCRIPT = 'console.log("The dashboard");\n'.repeat(100);

const away = async () => {
  throw new Refusal('unavailable', 'not_in_this_test', 'This test gave no stand-in.');
};
const CONTROL = ['startBurnIns', 'startSelfTest', 'cancel', 'pause', 'resume', 'cancelAll', 'cancelSelfTest', 'reset'];

/** The real API on a loopback port, with a real store and settings, and stand-ins for the engine. */
export async function serveApi({ environment = {}, control = {}, openTerminal = away, dataDir = '', ...deps } = {}) {
  const dir = dataDir || mkdtempSync(join(tmpdir(), 'burnin-api-'));
  const pagesDir = join(dir, 'pages');
  mkdirSync(join(pagesDir, 'assets'), { recursive: true });
  writeFileSync(join(pagesDir, 'index.html'), PAGE);
  writeFileSync(join(pagesDir, 'assets', 'main-abc123.js'), SCRIPT);

  const store = openStore(join(dir, 'app.db'));
  const settings = createLiveSettings({ store, environment: { data_dir: dir, ...environment } });
  const now = new Date().toISOString();
  const hostStatus = { state: 'up', error: null, since: now, last_polled_at: now, changed_host_key: null };
  const host = { id: 'default', settings, status: () => ({ ...hostStatus }), openTerminal };
  const logged: string[] = [];
  const api = createApi({
    store,
    settings,
    control: { ...Object.fromEntries(CONTROL.map((name) => [name, away])), ...control },
    hosts: { list: () => [host], inUse: () => (hostStatus.state === 'not_set' ? [] : [host]), require: () => host },
    hostControl: { add: away, change: away, remove: () => {}, check: away },
    checkHost: away,
    testSmtp: away,
    testWebhook: away,
    probe: async () => ({ temporal: true, worker: true }),
    version: '1.2.3',
    demo: false,
    temporalUiUrl: 'http://localhost:8233',
    pagesDir,
    log: pino({ level: 'trace' }, { write: (line) => logged.push(line) }),
    ...deps,
  });
  const server = await listen(api, { host: '127.0.0.1', port: 0 });
  let stopped: Promise<void> | undefined;

  async function stop() {
    await server.close();
    store.close();
    if (!dataDir) rmSync(dir, { recursive: true });
  }
  const url = `http://127.0.0.1:${server.port}`;
  return { ...api, url, dir, store, settings, hostStatus, logged, stop: () => (stopped ??= stop()) };
}
