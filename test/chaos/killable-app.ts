import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { vi } from 'vitest';
import type { App } from '../../src/app/app.ts';
import type { Variables } from '../../src/process/config.ts';
import { startTestApp } from '../support/app.ts';

/** Replaces a part of the running app with a broken one. */
export type Sabotage = (app: App) => void;

// The store keeps its connection to itself, but sets pragmas on it.
const connections = vi.spyOn(Sqlite.prototype, 'pragma').mock.contexts as Sqlite.Database[];

/** The app in this process. A kill cuts it off from its database and its host in one instant, and then clears it away. */
export async function startKillableApp(env: Variables, sabotage?: Sabotage) {
  const app = await startTestApp(env);
  sabotage?.(app.inside());
  return {
    ...app,
    async start(more?: Variables): Promise<void> {
      await app.start(more);
      sabotage?.(app.inside());
    },
    kill(): Promise<void> {
      const database = connections.findLast(({ name }) => name === join(app.dataDir, 'app.db')) as Sqlite.Database;
      database.pragma('query_only = ON');
      app.inside().engine.host.close();
      return app.stop();
    },
  };
}
