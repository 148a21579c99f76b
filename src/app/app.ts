import type { Logger } from 'pino';
import { onlyForOwnRuns } from '../activities/own-runs.ts';
import { createApi } from '../api/app.ts';
import { listen } from '../api/server.ts';
import { ownUrl } from '../domain/address.ts';
import { messageOf } from '../domain/format.ts';
import { statusOf } from '../domain/job/workflow-contract.ts';
import { checkHost } from '../host/check-host.ts';
import { createTenancy } from '../jobs/runs/tenancy.ts';
import { testSmtp, testWebhook } from '../notify/test-channels.ts';
import type { Config } from '../process/config.ts';
import { lockData } from '../process/lock.ts';
import { inPackage, VERSION } from '../process/package.ts';
import { checkPorts, LOOPBACK } from '../process/ports.ts';
import { isStorageFault, STORAGE_CURE, StartupError } from '../process/startup-error.ts';
import type { LiveSettingsOptions } from '../store/live-settings.ts';
import { createClient } from '../temporal/client.ts';
import { endLeftoverServer } from '../temporal/embedded/leftover.ts';
import { startEmbeddedTemporal, temporalDatabaseIn } from '../temporal/embedded/server.ts';
import { targetOf } from '../temporal/target.ts';
import { watchTemporal } from '../temporal/watch.ts';
import { startWorker } from '../temporal/worker.ts';
import { createAlerting } from './alerting.ts';
import { createEngine } from './engine.ts';
import { openData } from './open-data.ts';

export interface AppOptions {
  config: Config;
  log: Logger;
  demo?: boolean;
  locked?: LiveSettingsOptions['locked'];
  pagesDir?: string;
}

type OnStop = (stop: () => unknown) => void;

async function startTemporal(config: Config, log: Logger, onStop: OnStop) {
  const { settings } = config;
  const namespace = settings.temporal_namespace;
  const target = targetOf(config);
  const embedded = settings.temporal_address ? undefined : await startEmbeddedTemporal({ settings, log });
  onStop(() => embedded?.stop());
  const { client, connection, close } = createClient(target, namespace);
  onStop(close);
  const { isUp, stop } = await watchTemporal({ connection, namespace, restart: embedded?.restart, log });
  onStop(stop);
  const uiUrl = settings.temporal_ui_url || (embedded ? `http://${LOOPBACK}:${settings.temporal_ui_port}` : null);
  return { client, target, isUp, uiUrl };
}

async function startParts({ config, log, demo = false, locked, pagesDir }: AppOptions, onStop: OnStop) {
  onStop(lockData(config.settings));
  await endLeftoverServer(temporalDatabaseIn(config.settings.data_dir));
  await checkPorts(config.settings);
  const { store, settings } = openData(config, locked);
  onStop(store.close);

  const temporal = await startTemporal(config, log, onStop);
  const tenancy = createTenancy({ store, settings, client: temporal.client });
  // Where Temporal answers only later, the worker waits for this instead.
  if (temporal.isUp()) await tenancy.claim().catch((error) => error instanceof StartupError && Promise.reject(error));
  const dependencies = { store, settings, client: temporal.client, tenancy, log };
  try {
    store.audit.record('app_started', `drive-burnin ${VERSION} started.`);
  } catch (error) {
    // The history can still be read.
    if (!isStorageFault(error)) throw error;
    log.error(STORAGE_CURE);
  }

  const engine = createEngine(dependencies);
  const alerting = createAlerting(dependencies);
  for (const part of [engine, alerting]) {
    onStop(() => part.stop());
    part.start();
  }
  const worker = await startWorker({
    target: temporal.target,
    settings: config.settings,
    activities: onlyForOwnRuns({ ...engine, tenancy }, { ...engine.activities, ...alerting.activities }),
    tenancy,
    statusOf(runId) {
      const job = store.jobs.byRun(runId);
      return job && statusOf(job);
    },
    isTemporalUp: temporal.isUp,
    log,
  });
  onStop(worker.stop);

  const api = createApi({
    store,
    settings,
    control: engine.control,
    hosts: engine.hosts,
    hostControl: engine.hostControl,
    schedules: engine.schedules,
    checkHost,
    testSmtp,
    testWebhook,
    probe: async () => ({ temporal: temporal.isUp(), worker: temporal.isUp() && worker.isRunning() }),
    version: VERSION,
    demo,
    temporalUiUrl: temporal.uiUrl,
    pagesDir: pagesDir ?? inPackage('dist/web'),
    log,
  });
  const server = await listen(api, { host: config.settings.app_host, port: config.settings.app_port });
  onStop(server.close);

  return {
    ...dependencies,
    engine,
    url: ownUrl(config.settings),
    temporalAddress: temporal.target.address,
    temporalUiUrl: temporal.uiUrl,
    madeToken: api.madeToken,
  };
}

/** Starts every part, or none. `stop` ends them last to first, so Temporal outlives the worker and the store both. */
export async function startApp(options: AppOptions) {
  const stops: (() => unknown)[] = [];
  async function stopAll(): Promise<void> {
    for (const stopPart of stops.toReversed()) {
      try {
        await stopPart();
      } catch (error) {
        options.log.warn(`A part of the app didn't stop cleanly: ${messageOf(error)}`);
      }
    }
  }
  let stopped: Promise<void> | undefined;
  const stop = () => (stopped ??= stopAll());
  try {
    return { ...(await startParts(options, (stopPart) => stops.push(stopPart))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
export type App = Awaited<ReturnType<typeof startApp>>;
