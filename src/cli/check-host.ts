import { existsSync } from 'node:fs';
import { openData } from '../app/open-data.ts';
import { loginOf } from '../domain/address.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { checkTogether } from '../domain/settings/parse.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { checkHost } from '../host/check-host.ts';
import { type Config, configFrom, readVariables, withVariableNames } from '../process/config.ts';
import { createLiveHostSettings } from '../store/live-host-settings.ts';
import { noSuchHost } from './shared/hosts.ts';
import { print } from './shared/output/print.ts';

const MARKS = { ok: 'ok', warning: 'warning', failed: 'FAILED' };

interface SavedHosts {
  app: Settings;
  added: Map<string, Settings>;
}

/** It takes no lock, so it works while the app runs. */
function settingsInForce(config: Config): SavedHosts {
  if (!existsSync(config.settings.db_path)) {
    return { app: withVariableNames(() => checkTogether(config.settings)), added: new Map() };
  }
  const { store, settings } = openData(config);
  try {
    const added = new Map(store.hosts.ids().map((id) => [id, createLiveHostSettings(store, settings, id).current()]));
    return { app: settings.current(), added };
  } finally {
    store.close();
  }
}

function choose({ app, added }: SavedHosts, asked: string | undefined) {
  const hosts = new Map([...(app.ssh_host ? [[DEFAULT_HOST, app] as const] : []), ...added]);
  const ids = [...hosts.keys()];
  if (asked === undefined && !app.ssh_host && ids.length > 1) {
    throw new Error(`Name the host to check: burnin check-host ID. The hosts are: ${ids.join(', ')}.`);
  }
  const id = asked ?? ids[0] ?? DEFAULT_HOST;
  // With no host at all, the check itself says how to set one.
  const settings = hosts.get(id) ?? (id === DEFAULT_HOST && ids.length === 0 ? app : undefined);
  if (!settings) throw noSuchHost(id, ids);
  return { id, settings, others: ids.filter((other) => other !== id) };
}

/** Returns the exit code. */
export async function printHostCheck(asked?: string): Promise<number> {
  const saved = settingsInForce(configFrom(readVariables()));
  const { id, settings, others } = choose(saved, asked);
  if (saved.added.size > 0) {
    const rest = others.length > 0 ? ` Not checked: ${others.join(', ')}.` : '';
    await print([`Checking the host ${id}, ${loginOf(settings)}.${rest}`, '']);
  }
  const { ok, error, checks } = await checkHost(settings, { hostId: id });
  const width = Math.max(0, ...checks.map(({ name }) => name.length));
  for (const { name, state, text } of checks) console.log(`${MARKS[state].padEnd(8)}${name.padEnd(width)}  ${text}`);
  if (ok) console.log('\nThe host is ready.');
  else console.error(`${checks.length > 0 ? '\n' : ''}The host is not ready: ${error}`);
  if (!ok && id !== DEFAULT_HOST)
    console.error(`Change the settings of ${id} in the dashboard, not in the environment.`);
  return ok ? 0 : 1;
}
