import type { Policy } from '../domain/job/job.ts';
import { planWrites } from '../domain/job/named-plans.ts';
import { type ActionOptions, connect, loginName } from './shared/connect.ts';
import { hasSeveralHosts } from './shared/hosts.ts';
import { type ConsentOptions, consentToErase, refuseInOwnWords } from './shared/input/consent.ts';
import { readPlan } from './shared/input/plan-option.ts';
import { jsonLines } from './shared/output/print.ts';
import { seeThrough } from './shared/progress/see-through.ts';

interface Options extends ActionOptions, ConsentOptions {
  plan: string;
  policy: Policy;
  wait?: boolean;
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
  const jobs = await client
    .start({ ...drives, plan, policy, operator })
    .catch((error) => refuseInOwnWords('start', error));
  return seeThrough(client, jobs, { namesHosts, wait, ...(json && { asJson: jsonLines }) });
}
