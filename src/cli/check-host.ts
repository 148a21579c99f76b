import { existsSync } from 'node:fs';
import { openData } from '../app/open-data.ts';
import { checkTogether } from '../domain/settings/parse.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { checkHost } from '../host/check-host.ts';
import { type Config, configFrom, readVariables, withVariableNames } from '../process/config.ts';

const MARKS = { ok: 'ok', warning: 'warning', failed: 'FAILED' };

/** It takes no lock, so it works while the app runs. */
function settingsInForce(config: Config): Settings {
  if (!existsSync(config.settings.db_path)) return withVariableNames(() => checkTogether(config.settings));
  const { store, settings } = openData(config);
  store.close();
  return settings.current();
}

/** Returns the exit code. */
export async function printHostCheck(): Promise<number> {
  const { ok, error, checks } = await checkHost(settingsInForce(configFrom(readVariables())));
  const width = Math.max(0, ...checks.map(({ name }) => name.length));
  for (const { name, state, text } of checks) console.log(`${MARKS[state].padEnd(8)}${name.padEnd(width)}  ${text}`);
  if (ok) console.log('\nThe host is ready.');
  else console.error(`${checks.length > 0 ? '\n' : ''}The host is not ready: ${error}`);
  return ok ? 0 : 1;
}
