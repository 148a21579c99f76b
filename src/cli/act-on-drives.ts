// The commands cancel, pause, resume and reset.
import type { BurninClient } from '../client/client.ts';
import type { ActionInput } from '../client/inputs.ts';
import type { Drive } from '../domain/drive/drive.ts';
import type { Job } from '../domain/job/job.ts';
import { type ActionOptions, connect, loginName } from './shared/connect.ts';
import { EXIT, explain } from './shared/exit.ts';
import { findDrives, openJobOf } from './shared/find-drives.ts';
import { hasSeveralHosts } from './shared/hosts.ts';
import { jsonLines, note, print } from './shared/output/print.ts';
import { headlineOf } from './shared/output/words.ts';

/** A rescue's source and target have one job, which is acted on once. */
const oneForEachJob = (drives: Drive[]) => [
  ...new Map(drives.map((drive) => [drive.rescue_job?.id ?? drive.id, drive])).values(),
];

/** With a wrong name nothing is done. A drive that is refused doesn't hold up the others. Returns the exit code. */
async function actOnDrives<Result>(
  names: string[],
  { operator = loginName(), json }: ActionOptions,
  act: (client: BurninClient, drive: Drive, input: ActionInput) => Promise<Result>,
  describe: (result: Result, namesHost: boolean) => string,
): Promise<number> {
  const client = connect();
  const drives = oneForEachJob(await findDrives(client, names));
  const namesHosts = hasSeveralHosts(await client.status());
  const results: Result[] = [];
  // Newest job first, so that none that is queued starts in a slot that a cancel frees.
  for (const drive of drives.toSorted((a, b) => (openJobOf(b)?.id ?? 0) - (openJobOf(a)?.id ?? 0))) {
    try {
      const result = await act(client, drive, { operator });
      results.push(result);
      if (!json) await print([describe(result, namesHosts)]);
    } catch (error) {
      await note(`burnin: ${explain(error)}`);
    }
  }
  if (json) await print(jsonLines(results));
  return results.length === drives.length ? EXIT.ok : EXIT.trouble;
}

export function actOnJobs(action: 'cancel' | 'pause' | 'resume', names: string[], options: ActionOptions) {
  async function act(client: BurninClient, drive: Drive, input: ActionInput): Promise<Job> {
    const job = openJobOf(drive);
    if (job) return client[action](job.id, input);
    const last = drive.job ? ` Its last one, job ${drive.job.id}, has ended as ${drive.job.state}.` : '';
    throw new Error(`${drive.id} has no open job to ${action}.${last}`);
  }
  return actOnDrives(names, options, act, headlineOf);
}

export const reset = (names: string[], options: ActionOptions): Promise<number> =>
  actOnDrives(
    names,
    options,
    (client, { id }, input) => client.reset(id, input),
    ({ id }) => `${id} is reset. Its history is kept.`,
  );
