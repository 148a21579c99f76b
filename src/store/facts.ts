import { z } from 'zod';
import { confirmationSchema } from '../domain/drive/guard.ts';
import { failedReasonSchema, type Outcome, unknownReasonSchema } from '../domain/job/job.ts';
import { rescueCheckpointSchema, rescueTermsSchema } from '../domain/rescue/checkpoint.ts';
import { checkpointSchema } from '../domain/scan/checkpoint.ts';
import {
  anySelfTestSchema,
  type SmartReport,
  selfTestEntrySchema,
  storedReportSchema,
} from '../domain/smart/report.ts';
import type { Sql } from './sql.ts';

/** A named value that is kept with a job, such as a checkpoint. Facts are all that a retry or a restart goes on from. */
export interface Fact<Value> {
  name: string;
  schema: z.ZodType<Value>;
  /** Written again and again, so it doesn't wait for the disk, and a power cut can lose its last few values. */
  frequent?: boolean;
}

export function factQueries(sql: Sql) {
  return {
    get<Value>(jobId: number, { name, schema }: Fact<Value>): Value | undefined {
      const row = sql.get<{ value: string }>('SELECT value FROM job_facts WHERE job_id = ? AND name = ?', jobId, name);
      return row && schema.parse(JSON.parse(row.value));
    },
    set<Value>(jobId: number, { name, frequent }: Fact<Value>, value: Value): void {
      (frequent ? sql.run : sql.runDurably)(
        'INSERT INTO job_facts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value WHERE value <> excluded.value',
        jobId,
        name,
        JSON.stringify(value),
      );
    },
  };
}

const fact = <Value>(name: string, schema: z.ZodType<Value>): Fact<Value> => ({ name, schema });
const frequentFact = <Value>(name: string, schema: z.ZodType<Value>): Fact<Value> => ({ name, schema, frequent: true });

export const confirmationFact = fact('confirmation', confirmationSchema);
export const checkpointFact = fact('checkpoint', checkpointSchema);
export const rescueTermsFact = fact('rescue_terms', rescueTermsSchema);
export const rescueCheckpointFact = fact('rescue', rescueCheckpointSchema);

export const smartBeforeFact = fact<SmartReport>('smart_before', storedReportSchema);
/** The latest reading under the job, and so its last once the job has ended. */
export const smartAfterFact = frequentFact<SmartReport>('smart_after', storedReportSchema);

/** Once it is set the job does no more work, though it stays open until its writer has been stopped. */
export const endingFact = fact<Outcome>(
  'ending',
  z.discriminatedUnion('state', [
    z.object({ state: z.enum(['passed', 'completed', 'cancelled']) }),
    z.object({ state: z.literal('failed'), reason: failedReasonSchema, text: z.string() }),
    z.object({ state: z.literal('unknown'), reason: unknownReasonSchema, text: z.string() }),
  ]),
);

const selfTestRunSchema = z.object({
  type: anySelfTestSchema,
  /** Of its stage. Release 0.1.0 saved none, and had one stage of a type at most. */
  position: z.number().optional(),
  /** `starting`: the command may or may not have reached the drive. */
  phase: z.enum(['idle', 'starting', 'started']),
  lost_runs: z.number(),
  /** How often the test was stopped for heat. */
  pauses: z.number().default(0),
  log_before: z.array(selfTestEntrySchema).nullable(),
  saw_running: z.boolean(),
  started_at: z.number(),
});
export type SelfTestRun = z.infer<typeof selfTestRunSchema>;
export const selfTestFact = fact('self_test', selfTestRunSchema);

const clocksSchema = z.object({
  /** The piece of work in hand, the furthest that it has come, and the working time since. */
  mark: z.string(),
  furthest: z.number(),
  idle_ms: z.number(),
  /** How long the host has been up without the drive. */
  missing_ms: z.number(),
  /** Whether it has paused for heat since it last made progress. */
  paused: z.boolean().default(false),
});
export type Clocks = z.infer<typeof clocksSchema>;
export const clocksFact = frequentFact('clocks', clocksSchema);

const kernelWatchSchema = z.object({
  /** The last lines of the kernel's log that were looked at. */
  seen: z.string(),
  /** What the kernel called the drive then. */
  names: z.array(z.string()),
  link_lines: z.number(),
});
export type KernelWatch = z.infer<typeof kernelWatchSchema>;
export const kernelFact = frequentFact('kernel', kernelWatchSchema);

const heatSchema = z.object({
  paused: z.boolean(),
  pauses: z.number(),
  /** Since when the drive has said that it is too hot. */
  alarmed_since: z.number().nullable().default(null),
});
export const heatFact = fact('heat', heatSchema);

/** A person's pause. `stopped`: the job's writer or self-test is known to have stopped. */
export const pauseFact = fact('pause', z.object({ operator: z.string(), stopped: z.boolean() }).nullable());

const strandingSchema = z.object({
  /** Why the job's workflow can't do its work. Null once it can. */
  cause: z.string().nullable(),
  count: z.number(),
  /** A run that the app itself terminated, to put a new one in its place. */
  given_up: z.string().nullable(),
});
export const strandingFact = fact('stranding', strandingSchema);
