import { setImmediate } from 'node:timers/promises';
import type { Job } from '../domain/job/job.ts';
import type { JobFilter } from './jobs.ts';
import type { Store } from './store.ts';

const PAGE_SIZE = 200;

/** Every job that matches, newest first. Other work gets a turn between pages, and no query stays open. */
export async function* jobPages(store: Store, filter: Omit<JobFilter, 'before' | 'limit'>): AsyncGenerator<Job[]> {
  let page = store.jobs.list({ ...filter, limit: PAGE_SIZE });
  while (page.length > 0) {
    yield page;
    await setImmediate();
    page = store.jobs.list({ ...filter, before: page.at(-1)?.id, limit: PAGE_SIZE });
  }
}
