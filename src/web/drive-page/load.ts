import { MAX_PAGE_SIZE } from '../../api/schemas/constants.ts';
import type { Job } from '../../domain/job/job.ts';
import type { DriveHistory } from '../../domain/smart/history.ts';
import { get } from '../lib/api.ts';

// Every change of a counter is kept, so a drive on a bad cable can have more readings than a page should load.
const MAX_REQUESTS = 20;

/** `path` has a query. `more` stays true if the oldest readings were left out. */
export async function loadHistory(path: string): Promise<DriveHistory> {
  let { readings, more } = await get<DriveHistory>(path);
  for (let requests = 1; more && requests < MAX_REQUESTS; requests++) {
    const older = await get<DriveHistory>(`${path}&before=${readings[0]?.at}`);
    readings = [...older.readings, ...readings];
    more = older.more;
  }
  return { readings, more };
}

async function loadKind(path: string, kind: Job['kind']): Promise<Job[]> {
  const jobs: Job[] = [];
  for (;;) {
    const page = await get<Job[]>(`${path}&kind=${kind}&limit=${MAX_PAGE_SIZE}&before=${jobs.at(-1)?.id ?? ''}`);
    jobs.push(...page);
    if (page.length < MAX_PAGE_SIZE || jobs.length >= MAX_REQUESTS * MAX_PAGE_SIZE) return jobs;
  }
}

/** `path` has a query. Jobs of every kind together, newest first. */
export async function loadJobs(path: string): Promise<Job[]> {
  const kinds = await Promise.all((['burnin', 'self_test', 'rescue'] as const).map((kind) => loadKind(path, kind)));
  return kinds.flat().sort((a, b) => b.id - a.id);
}
