import { messageOf } from '../domain/format.ts';
import { type Config, withVariableNames } from '../process/config.ts';
import { codeOf, pathError, StartupError } from '../process/startup-error.ts';
import { ForeignDatabaseError } from '../store/database.ts';
import { createLiveSettings, type LiveSettingsOptions } from '../store/live-settings.ts';
import { openStore, type Store } from '../store/store.ts';

function explain(path: string, error: unknown): Error {
  if (error instanceof ForeignDatabaseError || error instanceof StartupError) return error;
  if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error))) return pathError('DB_PATH', path, error);
  return new StartupError(
    `${path} is damaged (${messageOf(error)}). Restore a backup, or move it away to start afresh.`,
  );
}

/** The store, and the settings that are saved in it over those of the environment. */
export function openData({ given, settings: { db_path } }: Config, locked?: LiveSettingsOptions['locked']) {
  let store: Store | undefined;
  try {
    const opened = openStore(db_path);
    store = opened;
    return {
      store,
      settings: withVariableNames(() => createLiveSettings({ store: opened, environment: given, locked })),
    };
  } catch (error) {
    store?.close();
    throw explain(db_path, error);
  }
}
