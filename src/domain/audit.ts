import { z } from 'zod';
import { MAX_NAME_LENGTH } from './job/start.ts';

export const operatorSchema = z.string().max(MAX_NAME_LENGTH).trim().default('').describe('A name for the audit log.');

export const auditEventSchema = z.enum([
  'app_started',
  'job_started',
  'job_cancel_requested',
  'job_paused',
  'job_interrupted',
  'job_resumed',
  'job_passed',
  'job_failed',
  'job_unknown',
  'job_cancelled',
  'drive_reset',
  'drive_edited',
  'settings_changed',
  'alert_sent',
  'alert_failed',
  'ssh_lost',
  'ssh_restored',
  'terminal_opened',
  'host_added',
  'host_changed',
  'host_removed',
  'drive_accepted',
  'acceptance_undone',
  'drive_located',
  'drive_missing',
  'schedule_added',
  'schedule_changed',
  'schedule_removed',
  'self_test_skipped',
  'job_completed',
  'drive_command',
]);
export type AuditEvent = z.infer<typeof auditEventSchema>;

export const auditEntrySchema = z.object({
  id: z.number(),
  created_at: z.string(),
  event: auditEventSchema,
  message: z.string(),
  operator: z.string().nullable().describe('The name that came with the request, if one did.'),
  host_id: z.string().nullable().describe('Null if it is about no host.'),
  drive_id: z.string().nullable(),
  job_id: z.number().nullable(),
});
export type AuditEntry = z.infer<typeof auditEntrySchema>;
