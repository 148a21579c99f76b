import { formatDuration } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import type { JobState } from '../domain/job/states.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit.ts';
import { findDrive } from './shared/find-drives.ts';
import { hasSeveralHosts, requireHostOfJobs } from './shared/hosts.ts';
import { jsonLines, note, print } from './shared/output/print.ts';
import { tableOnScreen } from './shared/output/table.ts';
import { localTime, NO_VALUE, stateOf, titleOf } from './shared/output/words.ts';

interface Options {
  host?: string;
  drive?: string;
  state?: JobState;
  selfTests?: boolean;
  rescues?: boolean;
  limit: number;
  json?: boolean;
}

const HEAD = ['JOB', 'DRIVE', 'KIND', 'PLAN', 'CREATED', 'TOOK', 'OPERATOR', 'STATE'];

function rowOf(job: Job): string[] {
  const { started_at, finished_at } = job;
  return [
    `${job.id}`,
    job.drive_id,
    titleOf(job),
    job.kind === 'burnin' ? (job.plan ?? 'custom') : '',
    localTime(new Date(job.created_at)),
    started_at && finished_at && formatDuration((Date.parse(finished_at) - Date.parse(started_at)) / 1000),
    job.operator,
    stateOf(job),
  ].map((cell) => cell || NO_VALUE);
}

function tableOf(found: Job[], namesHosts: boolean): string[] {
  const withHost = (row: string[], host: string) => (namesHosts ? row.toSpliced(HEAD.indexOf('KIND'), 0, host) : row);
  const rows = found.map((job) => withHost(rowOf(job), job.host_id));
  return tableOnScreen([withHost(HEAD, 'HOST'), ...rows], { right: [HEAD.indexOf('JOB')] });
}

export async function jobs({ host, drive, state, selfTests, rescues, limit, json }: Options): Promise<number> {
  const kind = selfTests ? 'self_test' : rescues || state === 'completed' ? 'rescue' : 'burnin';
  const client = connect();
  const status = await client.status();
  await requireHostOfJobs(client, status, host);
  const drive_id = drive === undefined ? undefined : (await findDrive(client, drive, host)).id;
  const filter = { host_id: host, drive_id, state };
  const found = await client.jobs({ ...filter, kind, limit });
  await print(json ? jsonLines(found) : tableOf(found, hasSeveralHosts(status)));
  if (json) return EXIT.ok;
  if (found.length === limit) await note('There may be older jobs. A higher --limit lists them.');
  if (kind === 'burnin' && (await client.jobs({ ...filter, kind: 'rescue', limit: 1 })).length > 0)
    await note('There are rescues too, which --rescues lists.');
  return EXIT.ok;
}
