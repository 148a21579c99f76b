import type { AuditEntry, AuditEvent } from '../domain/audit.ts';
import { HOST_ID } from '../domain/drive/drive.ts';
import { now, type Sql, whereGiven } from './sql.ts';

export interface AuditFilter {
  drive_id?: string;
  job_id?: number;
  event?: AuditEvent;
  /** An entry's id. */
  before?: number;
  limit: number;
}

type Subject = Partial<Pick<AuditEntry, 'operator' | 'drive_id' | 'job_id'>>;

export function auditQueries(sql: Sql) {
  return {
    record(event: AuditEvent, message: string, { operator, drive_id, job_id }: Subject = {}): void {
      sql.runDurably(
        'INSERT INTO audit (created_at, host_id, event, message, operator, drive_id, job_id) VALUES (?, ?, ?, ?, ?, ?, ?)',
        now(),
        HOST_ID,
        event,
        message,
        operator || null,
        drive_id ?? null,
        job_id ?? null,
      );
    },

    /** Newest first. */
    list(filter: AuditFilter): AuditEntry[] {
      const where = whereGiven(filter, {
        drive_id: 'drive_id = :drive_id',
        job_id: 'job_id = :job_id',
        event: 'event = :event',
        before: 'id < :before',
      });
      return sql.all(
        `SELECT id, created_at, event, message, operator, drive_id, job_id FROM audit WHERE ${where} ORDER BY id DESC LIMIT :limit`,
        filter,
      );
    },
  };
}
