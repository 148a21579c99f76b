import { join } from 'node:path';
import { NativeConnection } from '@temporalio/worker';
import Sqlite from 'better-sqlite3';
import { vi } from 'vitest';
import type { Variables } from '../../src/process/config.ts';
import { startTestApp } from '../support/app.ts';

// The store keeps its connection to itself, but sets pragmas on it.
const connections = vi.spyOn(Sqlite.prototype, 'pragma').mock.contexts as Sqlite.Database[];

// A closed connection leaves its AsyncLocalStorage on, and each makes every promise slower. Here apps start by the hundred.
const { close } = NativeConnection.prototype;
NativeConnection.prototype.close = function (this: NativeConnection) {
  return close.call(this).finally(() => Reflect.get(this, 'callContextStorage').disable());
};

/** The app in this process. A kill cuts it off from its database and its host in one instant, and then clears it away. */
export async function startKillableApp(env: Variables) {
  const app = await startTestApp(env);
  return {
    ...app,
    kill(): Promise<void> {
      const database = connections.findLast(({ name }) => name === join(app.dataDir, 'app.db')) as Sqlite.Database;
      database.pragma('query_only = ON');
      app.inside().engine.hosts.close();
      return app.stop();
    },
  };
}
