import type { BurninClient } from '../../../client/client.ts';
import type { Job } from '../../../domain/job/job.ts';
import { EXIT } from '../exit.ts';
import { note, print } from '../output/print.ts';
import { headlineOf, reportOf } from '../output/words.ts';
import { showProgress } from './show-progress.ts';
import { viewOn } from './views.ts';

interface Manner {
  namesHosts: boolean;
  wait?: boolean;
  /** With `--json`: the lines for the jobs. */
  asJson?: (jobs: Job[]) => string[];
}

const lostData = ({ state, unread_bytes }: Job) => state === 'completed' && Boolean(unread_bytes);

function exitCodeOf(jobs: Job[]): number {
  if (jobs.some((job) => job.state === 'failed' || lostData(job))) return EXIT.failedDrive;
  return jobs.every(({ state }) => state === 'passed' || state === 'completed') ? EXIT.ok : EXIT.trouble;
}

/**
 * Prints the jobs that a command has started or, with `wait`, how they end. Progress goes to standard error, which
 * leaves standard output to the result. Returns the exit code.
 */
export async function seeThrough(client: BurninClient, jobs: Job[], manner: Manner): Promise<number> {
  const { namesHosts, wait, asJson } = manner;
  const headlines = jobs.map((job) => headlineOf(job, namesHosts));
  if (!wait) {
    await print(asJson?.(jobs) ?? headlines);
    if (!asJson) await note('Follow the progress with "burnin watch".');
    return EXIT.ok;
  }
  const greeting = [...headlines, 'Waiting for the end. Ctrl-C stops waiting, and cancels nothing.'];
  const ended = await showProgress(client, viewOn(process.stderr), { jobs, namesHosts, greeting });
  if (!ended) {
    await note(
      'Stopped waiting. Nothing was cancelled: "burnin watch" follows the jobs, and "burnin cancel" ends them.',
    );
    return EXIT.trouble;
  }
  await print(asJson?.(ended) ?? ended.flatMap((job) => reportOf(job, namesHosts)));
  return exitCodeOf(ended);
}
