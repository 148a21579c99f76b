import { join } from 'node:path';
import { port } from '../domain/settings/kinds.ts';
import { configFrom, readVariables } from '../process/config.ts';
import { runUntilStopped } from '../process/lifetime.ts';
import { createLog } from '../process/log.ts';
import { checkPort, LOOPBACK } from '../process/ports.ts';
import { StartupError } from '../process/startup-error.ts';
import { startSimulatedHost } from '../simulator/host.ts';

/** The demo's host alone, for an app that is started apart from it. */
export async function simulatedHost(options: { port: string }): Promise<void> {
  const { data, error } = port().safeParse(options.port);
  if (error) throw new StartupError(`--port must be ${error.issues[0]?.message}.`);
  const { settings } = configFrom({ DATA_DIR: readVariables().DATA_DIR });
  await runUntilStopped(createLog(settings.log_level), async () => {
    await checkPort({ setting: '--port', host: LOOPBACK, port: data });
    const host = await startSimulatedHost({ port: data, folder: join(settings.data_dir, 'simulated-host') });
    console.log(`The simulated host is running. Its password is new at each start.
  SSH_HOST=${host.env.SSH_HOST}
  SSH_PORT=${host.port}
  SSH_USER=${host.env.SSH_USER}
  SSH_PASSWORD=${host.password}
  SSH_HOST_KEY=${host.fingerprint}`);
    return { stop: host.close };
  });
}
