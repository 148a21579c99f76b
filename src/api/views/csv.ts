import { stringify } from 'csv-stringify/sync';
import type { Job } from '../../domain/job/job.ts';
import { jobPages } from '../../store/job-pages.ts';
import type { Store } from '../../store/store.ts';

// New columns go at the end, for those who read by position.
const COLUMNS = [
  'id',
  'kind',
  'drive_id',
  'serial',
  'model',
  'size_bytes',
  'devname',
  'operator',
  'policy',
  'surface_mode',
  'stages',
  'state',
  'stage_name',
  'percent',
  'failure_reason',
  'error_text',
  'warnings',
  'bad_blocks',
  'created_at',
  'started_at',
  'finished_at',
  'duration_seconds',
  'plan',
  'writes',
  'host_id',
  'target_id',
  'image_path',
  'rescued_bytes',
  'unread_bytes',
];

// Some spreadsheets also split at semicolons and tabs, after which a formula could begin.
const SAFE = { escape_formulas: true, quoted_match: /[\r\n;\t]/ };

function rowOf(job: Job) {
  const { started_at, finished_at, stages } = job;
  return {
    ...job,
    surface_mode: job.writes ? job.surface_mode : null,
    writes: `${job.writes}`,
    stages: stages.map(({ stage_name, state }) => `${stage_name}:${state}`).join(' '),
    warnings: job.warnings.join(' '),
    duration_seconds:
      started_at && finished_at && Math.round((Date.parse(finished_at) - Date.parse(started_at)) / 1000),
  };
}

export async function* jobsCsv(store: Store, filter: Parameters<typeof jobPages>[1]): AsyncGenerator<Buffer> {
  yield Buffer.from(stringify([COLUMNS]));
  for await (const jobs of jobPages(store, filter)) {
    yield Buffer.from(stringify(jobs.map(rowOf), { columns: COLUMNS, ...SAFE }));
  }
}
