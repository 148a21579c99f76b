import type { BurninClient } from '../client/client.ts';
import { BurninError } from '../client/error.ts';
import type { Job, Policy } from '../domain/job/job.ts';
import { planWrites } from '../domain/job/named-plans.ts';
import type { ActionOptions } from './shared/act-on-drives.ts';
import { connect, loginName } from './shared/connect.ts';
import { type ConsentOptions, consentToErase, withFlagNames } from './shared/consent.ts';
import { EXIT } from './shared/exit-codes.ts';
import { hasSeveralHosts } from './shared/known-hosts.ts';
import { readPlan } from './shared/plan-option.ts';
import { jsonLines, note, print } from './shared/printable.ts';
import { showProgress } from './shared/progress/show-progress.ts';
import { viewOn } from './shared/progress/views.ts';
import { headlineOf, reportOf } from './shared/words.ts';

interface Options extends ActionOptions, ConsentOptions {
  plan: string;
  policy: Policy;
  wait?: boolean;
}

function inOwnWords(error: unknown): never {
  if (!(error instanceof BurninError) || error.code !== 'start_refused') throw error;
  const unconfirmed = error.drives.some(({ reason }) => reason === 'NOT CONFIRMED');
  throw new Error(`${withFlagNames(error.message)}${unconfirmed ? ' Give --confirm SERIAL for each drive.' : ''}`);
}

function exitCodeOf(jobs: Job[]): number {
  if (jobs.some(({ state }) => state === 'failed')) return EXIT.failedDrive;
  return jobs.every(({ state }) => state === 'passed') ? EXIT.ok : EXIT.trouble;
}

/** Progress goes to standard error, which leaves standard output to the result. */
async function waitFor(client: BurninClient, jobs: Job[], namesHosts: boolean, json?: boolean): Promise<number> {
  const greeting = [
    ...jobs.map((job) => headlineOf(job, namesHosts)),
    'Waiting for the end. Ctrl-C stops waiting, and cancels nothing.',
  ];
  const ended = await showProgress(client, viewOn(process.stderr), { jobs, namesHosts, greeting });
  if (!ended) {
    await note(
      'Stopped waiting. Nothing was cancelled: "burnin watch" follows the jobs, and "burnin cancel" ends them.',
    );
    return EXIT.trouble;
  }
  await print(json ? jsonLines(ended) : ended.flatMap((job) => reportOf(job, namesHosts)));
  return exitCodeOf(ended);
}

export async function start(names: string[], options: Options): Promise<number> {
  const { policy, operator = loginName(), eraseExistingData, wait, json } = options;
  const plan = await readPlan(options.plan);
  const client = connect();
  const status = await client.status();
  const namesHosts = hasSeveralHosts(status);
  const drives = planWrites(plan)
    ? { ...(await consentToErase(client, status, names, options)), erase_existing_data: eraseExistingData }
    : { drive_ids: names };
  const jobs = await client.start({ ...drives, plan, policy, operator }).catch(inOwnWords);
  if (wait) return waitFor(client, jobs, namesHosts, json);
  await print(json ? jsonLines(jobs) : jobs.map((job) => headlineOf(job, namesHosts)));
  if (!json) await note('Follow the progress with "burnin watch".');
  return EXIT.ok;
}
