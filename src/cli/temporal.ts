import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { configFrom, isSdkVariable, readVariables } from '../process/config.ts';
import { cliError, findTemporalCli } from '../temporal/download/fetch.ts';
import { addressOf, sdkVariables } from '../temporal/target.ts';

/** `burnin temporal ...`. The server goes in the environment, so flags still win and no key shows in a process list. */
export async function runTemporalCli(args: string[]): Promise<number> {
  const config = configFrom(readVariables());
  const cli = await findTemporalCli(config.settings, console.error);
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
