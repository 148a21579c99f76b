import { join } from 'node:path';
import type { Logger } from 'pino';
import { messageOf } from '../../domain/format.ts';
import type { Settings } from '../../domain/settings/settings.ts';
import { sleepUnlessStopped } from '../../process/alarm.ts';
import { withoutRepeats } from '../../process/log.ts';
import { ownCli, pinnedCli } from './choose-cli.ts';
import { setAsideIfDamaged } from './damaged-database.ts';
import { serverArguments, spawnServer } from './server-process.ts';
import { recordWriter } from './written-by.ts';

const RESTART_AFTER_MS = 500;
const RETRY_AFTER_MS = 5000;

export const temporalDatabaseIn = (dataDir: string): string => join(dataDir, 'temporal.db');

/** Starts Temporal's own single-file server, and starts it again whenever it ends. */
export async function startEmbeddedTemporal({ settings, log }: { settings: Settings; log: Logger }) {
  const database = temporalDatabaseIn(settings.data_dir);
  function clearDamage(): void {
    const kept = setAsideIfDamaged(database);
    if (!kept) return;
    log.warn(
      `Temporal's database was damaged and is now ${kept}. Jobs that were open are interrupted until you resume them, and then go on from their checkpoints.`,
    );
  }

  // First, as any CLI will do for a new database.
  clearDamage();
  const cli = settings.temporal_cli_path
    ? await ownCli(settings.temporal_cli_path, database)
    : await pinnedCli(database, { report: (line) => log.info(line) });
  if (cli.caution) log.warn(cli.caution);
  const args = await serverArguments(cli.path, database, settings);
  const stopping = new AbortController();
  const complain = withoutRepeats((text) => log.error(text));

  function launch() {
    recordWriter(database, cli.server);
    return spawnServer({ cli: cli.path, args, database, log });
  }

  let server = launch();
  await server.ready();

  async function supervise(): Promise<void> {
    const { signal } = stopping;
    for (let cause = await server.ended; !signal.aborted; cause = await server.ended) {
      await sleepUnlessStopped(RESTART_AFTER_MS, signal);
      if (signal.aborted) return;
      try {
        clearDamage();
        server = launch();
        await server.ready();
        log.warn(`The embedded Temporal server ended (${cause}) and was started again.`);
      } catch (error) {
        if (!signal.aborted) complain(messageOf(error));
        await sleepUnlessStopped(RETRY_AFTER_MS, signal);
      }
    }
  }
  const supervising = supervise();

  return {
    /** For a server that runs but no longer answers. */
    restart: (): Promise<void> => server.stop(),
    async stop(): Promise<void> {
      stopping.abort();
      await server.stop();
      await supervising;
    },
  };
}
