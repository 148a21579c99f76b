import type { AuditEntry, AuditEvent } from '../domain/audit.ts';
import { now, type Sql, whereGiven } from './sql.ts';

export interface AuditFilter {
  host_id?: string;
  drive_id?: string;
  job_id?: number;
  event?: AuditEvent;
  /** An entry's id. */
  before?: number;
  limit: number;
}

/** The host need only be given where it is neither the job's nor the drive's. */
type Subject = Partial<Pick<AuditEntry, 'operator' | 'host_id' | 'drive_id' | 'job_id'>>;

export function auditQueries(sql: Sql) {
  return {
    record(event: AuditEvent, message: string, subject: Subject = {}): void {
      const { operator, host_id = null, drive_id = null, job_id = null } = subject;
      sql.runDurably(
        `INSERT INTO audit (created_at, host_id, event, message, operator, drive_id, job_id) VALUES (:at, coalesce(
           :host_id, (SELECT host_id FROM jobs WHERE id = :job_id), (SELECT host_id FROM drives WHERE id = :drive_id), ''
         ), :event, :message, :operator, :drive_id, :job_id)`,
        { at: now(), host_id, event, message, operator: operator || null, drive_id, job_id },
      );
    },

    /** Newest first. */
    list(filter: AuditFilter): AuditEntry[] {
      const where = whereGiven(filter, {
        host_id: 'host_id = :host_id',
        drive_id: 'drive_id = :drive_id',
        job_id: 'job_id = :job_id',
        event: 'event = :event',
        before: 'id < :before',
      });
      return sql.all(
        `SELECT id, created_at, event, message, operator, nullif(host_id, '') AS host_id, drive_id, job_id
         FROM audit WHERE ${where} ORDER BY id DESC LIMIT :limit`,
        filter,
      );
    },
  };
}
