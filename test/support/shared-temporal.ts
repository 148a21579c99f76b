import { pino } from 'pino';
import { configFrom } from '../../src/process/config.ts';
import { createClient } from '../../src/temporal/client.ts';
import { startEmbeddedTemporal } from '../../src/temporal/embedded/server.ts';
import { createSandbox } from './app.ts';

/** One embedded server for several apps. Each needs a task queue of its own, and drives with serials of their own. */
export async function startSharedTemporal() {
  // Under the limit that suits one app, it would spend its time collecting garbage.
  process.env.GOMEMLIMIT ??= '1GiB';
  const sandbox = await createSandbox();
  const { settings } = configFrom({ ...sandbox.variables, DATA_DIR: sandbox.folder });
  const server = await startEmbeddedTemporal({ settings, log: pino({ level: 'silent' }) });
  const address = `127.0.0.1:${settings.temporal_port}`;
  const { client, close } = createClient({ address }, settings.temporal_namespace);
  return {
    client,
    envFor: (taskQueue: string) => ({ TEMPORAL_ADDRESS: address, TEMPORAL_TASK_QUEUE: taskQueue }),
    async close(): Promise<void> {
      close();
      await server.stop();
      sandbox.remove();
    },
  };
}
