import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Settings } from '../domain/settings/settings.ts';
import { configFrom, isSdkVariable, readVariables } from '../process/config.ts';
import { cliError, fetchCli } from '../temporal/download/fetch.ts';
import { SOURCES } from '../temporal/download/pinned.ts';
import { pinnedCli } from '../temporal/embedded/choose-cli.ts';
import { temporalDatabaseIn } from '../temporal/embedded/server.ts';
import { addressOf, sdkVariables } from '../temporal/target.ts';

/** The one that the embedded server runs, so that nothing is fetched twice. As a client, any version will do. */
async function findCli({ temporal_cli_path, temporal_address, data_dir }: Settings): Promise<string> {
  if (temporal_cli_path) return temporal_cli_path;
  const options = { report: console.error };
  const cli = await (temporal_address ? fetchCli(SOURCES, options) : pinnedCli(temporalDatabaseIn(data_dir), options));
  if (cli.caution) console.error(cli.caution);
  return cli.path;
}

/** `burnin temporal ...`. The server goes in the environment, so flags still win and no key shows in a process list. */
export async function runTemporalCli(args: string[]): Promise<number> {
  const config = configFrom(readVariables());
  const cli = await findCli(config.settings);
  const inherited = Object.entries(process.env).filter(([name]) => !isSdkVariable(name));
  const child = spawn(cli, args, {
    stdio: 'inherit',
    env: {
      ...Object.fromEntries(inherited),
      ...sdkVariables(config),
      TEMPORAL_ADDRESS: addressOf(config.settings),
      TEMPORAL_NAMESPACE: config.settings.temporal_namespace,
    },
  });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit').catch((error) => Promise.reject(cliError(cli, error)));
  return code ?? 1;
}
