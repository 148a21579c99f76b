import type { BurninClient } from '../../../client/client.ts';
import type { FollowOptions } from '../../../client/poll.ts';
import type { Drive } from '../../../domain/drive/drive.ts';
import type { Job } from '../../../domain/job/job.ts';
import { note } from '../printable.ts';
import type { Row, View } from './views.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

const rowsOf = (drives: Drive[]): Row[] =>
  drives.flatMap((drive) => [drive.job ?? [], drive.self_test_job ?? []].flat().map((job) => ({ job, drive })));

async function followJobs(client: BurninClient, view: View, only: Job[] | undefined, options: FollowOptions) {
  const open = new Set(only?.map(({ id }) => id));
  const ended = new Map<number, Job>();
  let known: Set<number> | undefined;
  for await (const drives of client.followDrives(options)) {
    const rows = rowsOf(drives);
    known ??= new Set(rows.filter(({ job }) => job.finished_at).map(({ job }) => job.id));
    for (const { job } of only ? [] : rows) {
      if (!known.has(job.id)) open.add(job.id);
      known.add(job.id);
    }
    const going = rows.filter(({ job }) => open.has(job.id) && !job.finished_at);
    // A lone self-test leaves its drive when it ends, and so does a job at a reset, so the end is asked for by id.
    for (const id of [...open].filter((each) => !going.some(({ job }) => job.id === each))) {
      const job = await client.waitForJob(id, options);
      open.delete(id);
      if (only) ended.set(id, job);
      view.end(job);
    }
    if (only && open.size === 0) break;
    view.show(going);
  }
  return only?.flatMap(({ id }) => ended.get(id) ?? []);
}

/**
 * Shows these jobs until they have ended, and gives them; or, with none named, every job. Gives nothing if a signal
 * stops it first.
 */
export async function showProgress(
  client: BurninClient,
  view: View,
  { jobs, greeting = [] }: { jobs?: Job[]; greeting?: string[] },
): Promise<Job[] | undefined> {
  const stopping = new AbortController();
  const stop = () => stopping.abort();
  for (const name of STOP_SIGNALS) process.on(name, stop);
  const onOutage = () => {
    view.clear();
    void note(`The app at ${client.url} doesn't answer. This goes on when it is back.`);
  };
  try {
    await note(...greeting);
    return await followJobs(client, view, jobs, { signal: stopping.signal, onOutage });
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    view.clear();
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
