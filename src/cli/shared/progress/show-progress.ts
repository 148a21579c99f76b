import type { BurninClient } from '../../../client/client.ts';
import type { FollowOptions } from '../../../client/poll.ts';
import type { Drive } from '../../../domain/drive/drive.ts';
import type { Job } from '../../../domain/job/job.ts';
import { note } from '../output/print.ts';
import type { Row, View } from './views.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** A rescue's row is its source's, though its target has the job too. */
const rowsOf = (drives: Drive[]): Row[] =>
  drives.flatMap((drive) =>
    [drive.job, drive.self_test_job, drive.rescue_job].flatMap((job) =>
      job?.drive_id === drive.id ? { job, drive } : [],
    ),
  );

interface Scope {
  /** With none, every job, or every job of the `host`. */
  jobs?: Job[];
  host?: string;
  namesHosts: boolean;
}

const spanHosts = (drives: Drive[]) =>
  new Set(drives.flatMap(({ present, host_id }) => (present ? host_id : []))).size > 1;

async function followJobs(client: BurninClient, view: View, scope: Scope, options: FollowOptions) {
  const { jobs: only, host } = scope;
  let { namesHosts } = scope;
  const open = new Set(only?.map(({ id }) => id));
  const ended = new Map<number, Job>();
  let known: Set<number> | undefined;
  for await (const drives of client.followDrives({ ...options, host_id: host })) {
    // A watch runs for days, and a second host can be added meanwhile.
    namesHosts ||= spanHosts(drives);
    // A drive that has moved, or that two hosts see, can have another host's job.
    const rows = rowsOf(drives).filter(({ job }) => host === undefined || job.host_id === host);
    known ??= new Set(rows.filter(({ job }) => job.finished_at).map(({ job }) => job.id));
    for (const { job } of only ? [] : rows) {
      if (!known.has(job.id)) open.add(job.id);
      known.add(job.id);
    }
    const going = rows.filter(({ job }) => open.has(job.id) && !job.finished_at);
    // Only a burn-in stays with its drive when it ends, and only until a reset, so the end is asked for by id.
    for (const id of [...open].filter((each) => !going.some(({ job }) => job.id === each))) {
      const job = await client.waitForJob(id, options);
      open.delete(id);
      if (only) ended.set(id, job);
      view.end(job, namesHosts);
    }
    if (only && open.size === 0) break;
    view.show(going, namesHosts);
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
  { greeting = [], ...scope }: Scope & { greeting?: string[] },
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
    return await followJobs(client, view, scope, { signal: stopping.signal, onOutage });
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    view.clear();
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
