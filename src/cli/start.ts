import { BurninError } from '../client/error.ts';
import type { Policy } from '../domain/job/job.ts';
import { planWrites } from '../domain/job/named-plans.ts';
import type { ActionOptions } from './shared/act-on-drives.ts';
import { connect, loginName } from './shared/connect.ts';
import { type ConsentOptions, consentToErase, withFlagNames } from './shared/consent.ts';
import { hasSeveralHosts } from './shared/known-hosts.ts';
import { readPlan } from './shared/plan-option.ts';
import { jsonLines } from './shared/printable.ts';
import { seeThrough } from './shared/see-through.ts';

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
  return seeThrough(client, jobs, { namesHosts, wait, ...(json && { asJson: jsonLines }) });
}
