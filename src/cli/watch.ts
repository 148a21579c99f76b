import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit.ts';
import { findDrives, openJobOf } from './shared/find-drives.ts';
import { hasSeveralHosts, requireHost } from './shared/hosts.ts';
import { note } from './shared/output/print.ts';
import { showProgress } from './shared/progress/show-progress.ts';
import { jsonView, viewOn } from './shared/progress/views.ts';

/** With names it ends with those drives' jobs. With none it shows every job until it is stopped. */
export async function watch(names: string[], { host, json }: { host?: string; json?: boolean }): Promise<number> {
  // The reader has gone, as in `burnin watch | head`.
  process.stdout.on('error', () => process.exit(EXIT.ok));
  const client = connect();
  const status = await client.status();
  requireHost(status, host);
  const namesHosts = hasSeveralHosts(status);
  const view = json ? jsonView(process.stdout) : viewOn(process.stdout);
  const there = host === undefined ? '' : ` on the host ${host}`;
  if (names.length === 0) {
    const greeting = [`Watching every job${there}. Ctrl-C stops watching, and cancels nothing.`];
    await showProgress(client, view, { host, namesHosts, greeting });
    return EXIT.ok;
  }
  const drives = await findDrives(client, names, host);
  const jobs = drives
    .flatMap((drive) => openJobOf(drive) ?? drive.job ?? [])
    .filter(({ host_id }) => host === undefined || host_id === host);
  const idle = drives.filter(({ id }) => !jobs.some(({ drive_id, target_id }) => [drive_id, target_id].includes(id)));
  await note(...idle.map(({ id }) => `${id} has no job${there}.`));
  await showProgress(client, view, { jobs, namesHosts });
  return EXIT.ok;
}
