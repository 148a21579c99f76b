import { loginOf } from '../domain/address.ts';
import { settingsWarnings } from '../domain/settings/settings.ts';
import { VERSION } from '../process/package.ts';
import type { App } from './app.ts';

/** Where everything is. It shows at every log level. */
export function printBanner(app: App, hostNote = ''): void {
  const settings = app.settings.current();
  const hosts = app.engine.hosts
    .inUse()
    .map(({ id, settings: own }, _, all) => loginOf(own.current()) + (all.length > 1 ? ` (${id})` : hostNote));
  const headline = `drive-burnin ${VERSION} is running.`;
  const fields = {
    version: VERSION,
    url: app.url,
    app_url: settings.app_url || null,
    // JSON lines go to a collector, so they say only where the token is.
    admin_token_file: app.madeToken?.path ?? null,
    temporal_ui_url: app.temporalUiUrl,
    temporal_address: app.temporalAddress,
    data_dir: settings.data_dir,
    hosts,
  };
  const rows = {
    Dashboard: settings.app_url ? `${settings.app_url} (listening on ${app.url})` : app.url,
    'Admin token': app.madeToken && `${app.madeToken.token} (kept in ${app.madeToken.path})`,
    'Temporal Web': app.temporalUiUrl,
    Temporal: `${app.temporalAddress}${settings.temporal_address ? '' : ' (embedded)'}`,
    Data: settings.data_dir,
    [hosts.length > 1 ? 'Hosts' : 'Host']:
      hosts.join(', ') || 'No host is set yet. Open the dashboard to set one up, or set SSH_HOST.',
  };
  const lines = Object.entries(rows).flatMap(([label, value]) => (value ? `  ${label.padEnd(14)}${value}` : []));
  if (settings.log_format === 'json') app.log.child({}, { level: 'info' }).info(fields, headline);
  else console.log(`\n${headline} Ctrl-C stops it and cancels nothing.\n${lines.join('\n')}\n`);
  for (const warning of settingsWarnings(settings)) app.log.warn(warning);
}
