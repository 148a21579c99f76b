import { findDrives, openJobOf } from './shared/act-on-drives.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit-codes.ts';
import { note } from './shared/printable.ts';
import { showProgress } from './shared/progress/show-progress.ts';
import { jsonView, viewOn } from './shared/progress/views.ts';

/** With names it ends with those drives' jobs. With none it shows every job until it is stopped. */
export async function watch(names: string[], { json }: { json?: boolean }): Promise<number> {
  // The reader has gone, as in `burnin watch | head`.
  process.stdout.on('error', () => process.exit(EXIT.ok));
  const client = connect();
  const view = json ? jsonView(process.stdout) : viewOn(process.stdout);
  if (names.length === 0) {
    await showProgress(client, view, { greeting: ['Watching every job. Ctrl-C stops watching, and cancels nothing.'] });
    return EXIT.ok;
  }
  const drives = await findDrives(client, names);
  const jobs = drives.flatMap((drive) => openJobOf(drive) ?? drive.job ?? []);
  const idle = drives.filter(({ id }) => !jobs.some(({ drive_id }) => drive_id === id));
  await note(...idle.map(({ id }) => `${id} has no job.`));
  await showProgress(client, view, { jobs });
  return EXIT.ok;
}
