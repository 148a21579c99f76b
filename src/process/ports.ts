import { once } from 'node:events';
import { createServer } from 'node:net';
import { messageOf } from '../domain/format.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { codeOf, StartupError } from './startup-error.ts';

export const LOOPBACK = '127.0.0.1';

function listenError(setting: string, host: string, port: number, error: unknown): StartupError {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return new StartupError(`Port ${port} is already in use. Stop what uses it, or set ${setting} to a free port.`);
    case 'EACCES':
      return new StartupError(`This user may not listen on port ${port}. Set ${setting} to a port above 1023.`);
    default:
      return new StartupError(
        `Can't listen on ${host} (${messageOf(error)}). Set APP_HOST to an address of this machine, or to 0.0.0.0.`,
      );
  }
}

export async function checkPort({ setting, host, port }: { setting: string; host: string; port: number }) {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening').catch((error) => Promise.reject(listenError(setting, host, port, error)));
  await once(server.close(), 'close');
}

/** Tries every port before anything starts, so that a busy one leaves nothing half done. */
export async function checkPorts(settings: Settings): Promise<void> {
  const wanted = [{ setting: 'APP_PORT', host: settings.app_host, port: settings.app_port }];
  if (!settings.temporal_address) {
    wanted.push(
      { setting: 'TEMPORAL_PORT', host: LOOPBACK, port: settings.temporal_port },
      { setting: 'TEMPORAL_UI_PORT', host: LOOPBACK, port: settings.temporal_ui_port },
    );
  }
  for (const { setting, host, port } of wanted) {
    const twin = wanted.find((other) => other.port === port && other.setting !== setting);
    if (twin) throw new StartupError(`${setting} and ${twin.setting} are both ${port}. Give each a port of its own.`);
    await checkPort({ setting, host, port });
  }
}
