import { join } from 'node:path';
import { printBanner } from '../app/banner.ts';
import { showDemo } from '../app/demo-jobs.ts';
import { EDITABLE_NAMES, type SettingName } from '../domain/settings/settings.ts';
import { configFrom, readVariables, type Variables } from '../process/config.ts';
import { runUntilStopped } from '../process/lifetime.ts';
import { lockData } from '../process/lock.ts';
import { createLog } from '../process/log.ts';
import { startSimulatedHost } from '../simulator/host.ts';

/** What is honoured is listed, not what is ignored, so that a new setting can't lead the demo to anything real. */
const HONOURED: SettingName[] = [
  'app_host',
  'app_port',
  'app_url',
  'data_dir',
  'temporal_port',
  'temporal_ui_port',
  'temporal_cli_path',
  'poll_interval_seconds',
  'stale_threshold_seconds',
  'admin_token',
  'readonly_token',
  'allowed_ips',
  'update_check_url',
  'log_level',
  'max_parallel_burnins',
  'bad_block_threshold',
  'stuck_job_hours',
  'temp_warn_c',
  'temp_crit_c',
];

const ONLY_SIMULATED = 'the demo reaches only its simulated host. Run "burnin serve" for a real one';
const SSH_NAMES = EDITABLE_NAMES.filter((name) => name.startsWith('ssh_'));

function demoVariables(all: Variables): Variables {
  const names = HONOURED.map((name) => name.toUpperCase()).filter((name) => all[name]);
  const honoured = Object.fromEntries(names.map((name) => [name, all[name]]));
  const dataDir = join(configFrom(honoured).settings.data_dir, 'demo');
  return { POLL_INTERVAL_SECONDS: '1', MAX_PARALLEL_BURNINS: '6', ...honoured, DATA_DIR: dataDir };
}

export async function demo(): Promise<void> {
  const variables = demoVariables(readVariables());
  const { settings } = configFrom(variables);
  const log = createLog(settings.log_level);
  await runUntilStopped(log, async () => {
    const { startApp } = await import('../app/app.ts');
    // A second copy must not get as far as the first one's simulated drives.
    const unlock = lockData(settings);
    const host = await startSimulatedHost({ folder: join(settings.data_dir, 'host') }).finally(unlock);
    const app = await startApp({
      config: configFrom({ ...variables, ...host.env, SSH_HOST_KEY: host.fingerprint }),
      locked: { ssh_host: ONLY_SIMULATED, ssh_port: ONLY_SIMULATED },
      demo: true,
      log,
    });
    // A login that was tried out in an earlier run would not fit this run's host.
    app.settings.save(Object.fromEntries(SSH_NAMES.map((name) => [name, null])), 'demo');
    printBanner(app, ' (simulated: no real drive is touched)');
    const endShow = showDemo(app);
    return {
      async stop() {
        endShow();
        await app.stop();
        await host.close();
      },
    };
  });
}
