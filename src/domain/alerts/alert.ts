import { z } from 'zod';
import type { ListedDrive } from '../drive/drive.ts';
import { formatBytes } from '../format.ts';
import { type Job, jobSchema } from '../job/job.ts';
import type { CHANNELS } from '../job/workflow-contract.ts';

export const alertEventSchema = z.enum([
  'burnin_passed',
  'burnin_failed',
  'burnin_unknown',
  'self_test_failed',
  'self_test_unknown',
  'drive_too_hot',
  'drive_health_failed',
  'counter_rising',
  'host_unreachable',
  'job_interrupted',
  'drive_missing',
  'rescue_completed',
  'rescue_unknown',
]);
export type AlertEvent = z.infer<typeof alertEventSchema>;

/** What happened. A `json` webhook's body has these fields and a few more. */
export const alertSchema = z.object({
  event: alertEventSchema,
  event_id: z.string().describe('The same each time that this alert is delivered.'),
  host_id: z.string().nullable(),
  drive: z.string().nullable().describe('The same as `devname`.'),
  devname: z.string().nullable(),
  drive_id: z.string().nullable(),
  serial: z.string().nullable(),
  model: z.string().nullable(),
  size: z.string().nullable().describe('In words, such as "12 TB".'),
  job_id: z.number().nullable(),
  state: jobSchema.shape.state.nullable(),
  operator: z.string().nullable(),
  failure_reason: jobSchema.shape.failure_reason,
  error_text: z.string().nullable(),
  bad_blocks: z.number().nullable(),
  timestamp: z.string(),
});
export type Alert = z.infer<typeof alertSchema>;

export type Channel = (typeof CHANNELS)[number];
/** `off`: the settings don't ask for this alert on this channel. */
export type DeliveryOutcome = 'sent' | 'failed' | 'off';

/** The fields of an alert that is about no drive and no job. */
export const blankAlert = (event_id: string): Omit<Alert, 'event'> => ({
  event_id,
  host_id: null,
  drive: null,
  devname: null,
  drive_id: null,
  serial: null,
  model: null,
  size: null,
  job_id: null,
  state: null,
  operator: null,
  failure_reason: null,
  error_text: null,
  bad_blocks: null,
  timestamp: new Date().toISOString(),
});

type PlacedDrive = ListedDrive & { host_id: string };

const driveFields = ({ host_id, devname, serial, model, size_bytes }: PlacedDrive | Job) => ({
  host_id,
  drive: devname,
  devname,
  serial,
  model,
  size: formatBytes(size_bytes),
});

export const driveAlert = (event: AlertEvent, eventId: string, drive: PlacedDrive, text: string): Alert => ({
  event,
  ...blankAlert(eventId),
  ...driveFields(drive),
  drive_id: drive.id,
  error_text: text,
});

/** `occasion` tells two alerts of one kind for one job apart. */
export function jobAlert(event: AlertEvent, job: Job, occasion = 'end'): Alert {
  return {
    event,
    event_id: `${job.run_id}-${event}-${occasion}`,
    ...driveFields(job),
    drive_id: job.drive_id,
    job_id: job.id,
    state: job.state,
    operator: job.operator,
    failure_reason: job.failure_reason,
    error_text: job.error_text ?? job.status_text,
    bad_blocks: job.bad_blocks,
    timestamp: new Date().toISOString(),
  };
}
