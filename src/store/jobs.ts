import type { Job, JobKind, Stage, StageOrder } from '../domain/job/job.ts';
import { planNameOf, stageWrites } from '../domain/job/named-plans.ts';
import { Refusal } from '../domain/job/refusal.ts';
import type { JobState } from '../domain/job/states.ts';
import { now, type Sql, whereGiven } from './sql.ts';

type JobRow = Omit<Job, 'warnings' | 'bad_blocks' | 'stages' | 'plan' | 'writes'>;
type StageRow = Omit<Stage, 'options' | 'seeks'> & { options: string; seeks: string | null };

export type NewJob = Pick<
  Job,
  | 'run_id'
  | 'workflow_id'
  | 'kind'
  | 'host_id'
  | 'drive_id'
  | 'devname'
  | 'serial'
  | 'model'
  | 'size_bytes'
  | 'operator'
  | 'policy'
  | 'surface_mode'
> & { stages: StageOrder[] } & Partial<Pick<Job, 'schedule_id' | 'target_id' | 'image_path'>>;

export type JobChange = Partial<Omit<JobRow, keyof Omit<NewJob, 'devname'> | 'id' | 'created_at'>>;

export interface JobFilter {
  kind?: JobKind;
  host_id?: string;
  drive_id?: string;
  /** Any part of it, in either case. */
  serial?: string;
  state?: JobState;
  /** A job id. */
  before?: number;
  limit: number;
}

/** What the queue and the loops need of an open job. They ask often, and a whole job takes four queries. */
export type OpenJob = Pick<
  Job,
  'id' | 'kind' | 'host_id' | 'drive_id' | 'workflow_id' | 'state' | 'started_at' | 'needs_resume' | 'schedule_id'
>;

const FINDINGS = {
  warnings: 'key, text',
  segments: 'position, offset, length, verified, bytes_per_second',
  bad_blocks: 'offset, kind',
  slow_reads: 'offset, milliseconds',
};

const assignments = (change: object) => Object.keys(change).map((column) => `${column} = :${column}`);

interface Progress extends Pick<Job, 'percent' | 'bytes_per_second' | 'eta_at'> {
  stage: { position: number; percent: number };
}

function withProgress(job: Job, progress: Progress | undefined): Job {
  if (!progress || job.finished_at) return job;
  const { stage, ...overall } = progress;
  const stages = job.stages.map((each, index) =>
    index === stage.position ? { ...each, percent: stage.percent } : each,
  );
  return { ...job, ...overall, stages };
}

export function jobQueries(sql: Sql) {
  const unsaved = new Map<number, Progress>();

  const update = (id: number, change: JobChange): boolean =>
    sql.run(`UPDATE jobs SET ${assignments(change)} WHERE id = :id AND finished_at IS NULL`, {
      ...change,
      id,
      needs_resume: Number(change.needs_resume),
    });

  function updateStage(id: number, position: number, change: Partial<Omit<Stage, keyof StageOrder>>): void {
    sql.run(
      `UPDATE stages SET ${assignments(change)} WHERE job_id = :id AND position = :position AND finished_at IS NULL
         AND EXISTS (SELECT 1 FROM jobs WHERE id = :id AND finished_at IS NULL)`,
      { ...change, id, position, seeks: change.seeks && JSON.stringify(change.seeks) },
    );
  }

  function saveProgress(id: number): void {
    const progress = unsaved.get(id);
    if (!progress) return;
    const { stage, ...overall } = progress;
    updateStage(id, stage.position, { percent: stage.percent });
    update(id, overall);
    unsaved.delete(id);
  }

  function planOf(id: number): Pick<Job, 'plan' | 'writes' | 'stages'> {
    const stages = sql
      .all<StageRow>(
        `SELECT stage_name, options, state, percent, started_at, finished_at, error_text, seeks
         FROM stages WHERE job_id = ? ORDER BY position`,
        id,
      )
      .map((row): Stage => ({ ...row, options: JSON.parse(row.options), seeks: JSON.parse(row.seeks ?? 'null') }));
    return { plan: planNameOf(stages), writes: stages.some(stageWrites), stages };
  }

  const complete = (row: JobRow): Job => ({
    ...row,
    needs_resume: Boolean(row.needs_resume),
    warnings: sql
      .all<{ text: string }>('SELECT text FROM warnings WHERE job_id = ? ORDER BY rowid', row.id)
      .map(({ text }) => text),
    bad_blocks:
      sql.get<{ count: number }>('SELECT count(*) AS count FROM bad_blocks WHERE job_id = ?', row.id)?.count ?? 0,
    ...planOf(row.id),
  });
  const many = (where: string, ...values: unknown[]) =>
    sql
      .all<JobRow>(`SELECT * FROM jobs WHERE ${where}`, ...values)
      .map((row) => withProgress(complete(row), unsaved.get(row.id)));
  const get = (id: number): Job | undefined => many('id = ?', id)[0];
  const byRun = (runId: string): Job | undefined =>
    many('run_id = ?', runId)[0] ?? many('id = (SELECT job_id FROM later_runs WHERE run_id = ?)', runId)[0];

  return {
    byRun,
    get,
    /** Throws a `Refusal` if there is none. No job is ever deleted. */
    require(id: number): Job {
      const job = get(id);
      if (job) return job;
      throw new Refusal('not_found', 'no_such_job', `There is no job ${id}.`);
    },
    /** Oldest first, which is the order of the queue. */
    open: (): Job[] => many('finished_at IS NULL').sort((a, b) => a.id - b.id),
    /** In the same order; of one host, or of all. */
    openInBrief: (host_id?: string): OpenJob[] =>
      sql
        .all<OpenJob>(
          `SELECT id, kind, host_id, drive_id, workflow_id, state, started_at, needs_resume, schedule_id
           FROM jobs INDEXED BY open_jobs_by_host
           WHERE finished_at IS NULL AND ${whereGiven({ host_id }, { host_id: 'host_id = :host_id' })} ORDER BY id`,
          { host_id },
        )
        .map((job) => Object.assign(job, { needs_resume: Boolean(job.needs_resume) })),
    countOn: (hostId: string): number =>
      sql.get<{ count: number }>('SELECT count(*) AS count FROM jobs WHERE host_id = ?', hostId)?.count ?? 0,
    /** Also the rescue whose target it is. */
    openOn: (driveId: string): Job | undefined =>
      many('drive_id = ? AND finished_at IS NULL', driveId)[0] ??
      many('target_id = ? AND finished_at IS NULL', driveId)[0],

    /** The first run of each workflow that the job has had, oldest first. */
    runsOf: (id: number): string[] =>
      sql
        .all<{ run_id: string }>(
          `SELECT run_id, 0 AS place FROM jobs WHERE id = :id
           UNION ALL SELECT run_id, rowid FROM later_runs WHERE job_id = :id ORDER BY place`,
          { id },
        )
        .map(({ run_id }) => run_id),
    addRun: (id: number, runId: string) => sql.runDurably('INSERT INTO later_runs VALUES (?, ?)', runId, id),

    continuationOf: (id: number): Job | undefined => many('resume_job = ?', id)[0],
    /** The drive's newest later job that has continued this one, has begun to write to it, or has failed it. */
    overtaker: ({ id, drive_id }: Job): Job | undefined =>
      many(
        `drive_id = :drive_id AND kind = 'burnin' AND id > :id AND (resume_job = :id OR state = 'failed' OR EXISTS (
           SELECT 1 FROM stages WHERE job_id = jobs.id AND stage_name = 'surface_validate' AND started_at IS NOT NULL
         )) OR target_id = :drive_id AND id > :id AND started_at IS NOT NULL ORDER BY id DESC LIMIT 1`,
        { id, drive_id },
      )[0],

    /** The last job under each workflow id, if it has ended. A reset changes `reset_through_job`. */
    lastEnded: (): (Pick<Job, 'workflow_id' | 'id'> & { reset_through_job: number })[] =>
      sql.all(
        `SELECT workflow_id, jobs.id, reset_through_job FROM drives CROSS JOIN jobs ON jobs.id IN (
           (SELECT max(id) FROM jobs WHERE drive_id = drives.id AND kind <> 'rescue'),
           (SELECT max(id) FROM jobs WHERE drive_id = drives.id AND kind = 'rescue'))
         WHERE finished_at IS NOT NULL`,
      ),

    /** Burn-ins only, in the order that they ended. */
    endedSince: (time: string): Job[] => many("kind = 'burnin' AND finished_at >= ? ORDER BY finished_at", time),

    /** Newest first. */
    list(filter: JobFilter): Job[] {
      const where = whereGiven(filter, {
        kind: 'kind = :kind',
        host_id: 'host_id = :host_id',
        drive_id: filter.kind === 'rescue' ? ':drive_id IN (drive_id, target_id)' : 'drive_id = :drive_id',
        serial: 'instr(upper(serial), upper(:serial))',
        state: 'state = :state',
        before: 'id < :before',
      });
      return many(`${where} ORDER BY id DESC LIMIT :limit`, filter);
    },

    /** Throws if the drive or the target already has an open job. */
    create: ({ stages, ...job }: NewJob): Job =>
      sql.transaction(() => {
        const row = { ...job, state: 'queued', created_at: now() };
        const columns = Object.keys(row);
        sql.run(`INSERT INTO jobs (${columns}) VALUES (${columns.map((column) => `:${column}`)})`, row);
        const { id } = byRun(job.run_id) as Job;
        for (const [position, { stage_name, options }] of stages.entries()) {
          const values = [id, position, stage_name, JSON.stringify(options)];
          sql.run('INSERT INTO stages (job_id, position, stage_name, options) VALUES (?, ?, ?, ?)', ...values);
        }
        return byRun(job.run_id) as Job;
      }),

    /** A job that has ended never changes again. Returns whether it was open. */
    update(id: number, change: JobChange): boolean {
      saveProgress(id);
      return update(id, change);
    },
    updateStage(...values: Parameters<typeof updateStage>): void {
      saveProgress(values[0]);
      updateStage(...values);
    },
    /** Shown at once, but kept in memory until the job next changes or `saveProgress`, to spare the disk. */
    showProgress(id: number, progress: Progress): void {
      unsaved.set(id, progress);
      sql.announce();
    },
    saveProgress,
    /** For a job that was read earlier, and whose rows have not changed since. */
    withLatestProgress: (job: Job): Job => withProgress(job, unsaved.get(job.id)),

    /** The warnings, and all that a scan has found. */
    copyFindings(from: number, to: number): void {
      for (const [table, columns] of Object.entries(FINDINGS))
        sql.run(`INSERT OR IGNORE INTO ${table} SELECT ?, ${columns} FROM ${table} WHERE job_id = ?`, to, from);
    },

    /** A later warning with the same key replaces the earlier one. */
    warn(id: number, key: string, text: string): void {
      sql.run(
        'INSERT INTO warnings VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET text = excluded.text WHERE text <> excluded.text',
        id,
        key,
        text,
      );
    },
  };
}
