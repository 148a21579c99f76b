import { HOST_ID, type ListedDrive } from '../domain/drive/drive.ts';
import { lookUpDrive } from '../domain/drive/lookup.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { type SmartReport, withLaterReadings } from '../domain/smart/report.ts';
import { now, type Sql } from './sql.ts';

export interface StoredDrive extends ListedDrive {
  host_id: string;
  present: boolean;
  asleep: boolean;
  /** The `-d` that smartctl answered to. */
  device_type: string | null;
  smart: SmartReport | null;
  smart_read_at: string | null;
  location: string;
  notes: string;
  last_polled_at: string | null;
  /** Jobs up to this id are no longer shown on the drive, and no longer ban it. */
  reset_through_job: number;
}

type Row = Omit<StoredDrive, keyof ListedDrive | 'present' | 'asleep' | 'smart'> & {
  listing: string;
  present: number;
  asleep: number;
  smart: string | null;
};

// A listing's time is saved once for all its drives, as it would otherwise rewrite every row at every poll.
const LISTED_AT = `coalesce(
  (SELECT value ->> '$' FROM memory WHERE name = 'listed_at:' || host_id AND present = 1), last_polled_at)`;

const SELECT = `SELECT host_id, listing, present, asleep, device_type, smart, smart_read_at, location, notes,
  ${LISTED_AT} AS last_polled_at, reset_through_job FROM drives WHERE host_id = ?`;

const fromRow = ({ listing, present, asleep, smart, ...row }: Row): StoredDrive => ({
  unit: null,
  ...JSON.parse(listing),
  ...row,
  present: present === 1,
  asleep: asleep === 1,
  smart: smart === null ? null : withLaterReadings(JSON.parse(smart)),
});

export function driveQueries(sql: Sql) {
  const update = (id: string, set: string, ...values: unknown[]) =>
    sql.run(`UPDATE drives SET ${set} WHERE host_id = ? AND id = ?`, ...values, HOST_ID, id);

  const list = (): StoredDrive[] => sql.all<Row>(`${SELECT} ORDER BY id`, HOST_ID).map(fromRow);
  const get = (id: string): StoredDrive | undefined =>
    sql.all<Row>(`${SELECT} AND id = ?`, HOST_ID, id).map(fromRow)[0];

  /** By whatever a person calls it. */
  function find(name: string, options?: { erases: boolean }) {
    const drive = get(name);
    return lookUpDrive(drive ? [drive] : list(), name, options);
  }

  return {
    list,
    get,
    find,
    /** Throws a `Refusal` if no one drive has that name. */
    require(name: string): StoredDrive {
      const found = find(name);
      if ('drive' in found) return found.drive;
      throw found.reason === 'NO SUCH DRIVE'
        ? new Refusal('not_found', 'no_such_drive', found.message)
        : new Refusal('conflict', 'ambiguous_drive', found.message);
    },

    /** When each present drive's SMART was last read, without the cost of parsing it. */
    readingTimes: (): { id: string; smart_read_at: string }[] =>
      sql.all(
        'SELECT id, smart_read_at FROM drives WHERE host_id = ? AND present = 1 AND smart_read_at IS NOT NULL',
        HOST_ID,
      ),

    /** smartctl's own text, from the last reading. */
    smartOutput: (id: string): string | null =>
      sql.get<{ text: string | null }>(
        'SELECT smart_output AS text FROM drives WHERE host_id = ? AND id = ?',
        HOST_ID,
        id,
      )?.text ?? null,

    /** Drives that are not listed are kept, as absent. */
    saveInventory(drives: ListedDrive[]): void {
      sql.transaction(() => {
        sql.run(
          `UPDATE drives SET present = 0, last_polled_at = ${LISTED_AT}
           WHERE host_id = ? AND present = 1 AND id NOT IN (SELECT value FROM json_each(?))`,
          HOST_ID,
          JSON.stringify(drives.map(({ id }) => id)),
        );
        for (const drive of drives) {
          sql.run(
            `INSERT INTO drives (host_id, id, listing, present) VALUES (?, ?, ?, 1)
             ON CONFLICT DO UPDATE SET listing = excluded.listing, present = 1 WHERE listing <> excluded.listing OR NOT present`,
            HOST_ID,
            drive.id,
            JSON.stringify(drive),
          );
        }
        sql.run(
          'INSERT INTO memory VALUES (?, json_quote(?)) ON CONFLICT DO UPDATE SET value = excluded.value',
          `listed_at:${HOST_ID}`,
          now(),
        );
      });
    },

    saveSmart(id: string, reading: { report: SmartReport; output: string; deviceType: string | null }): void {
      const set = 'smart = ?, smart_output = ?, device_type = ?, smart_read_at = ?, asleep = 0';
      update(id, set, JSON.stringify(reading.report), reading.output, reading.deviceType, now());
    },

    markAsleep: (id: string) => update(id, 'asleep = 1'),

    edit: (id: string, { location, notes }: { location?: string; notes?: string }) =>
      update(id, 'location = coalesce(?, location), notes = coalesce(?, notes)', location ?? null, notes ?? null),

    resetThrough: (id: string, jobId: number) => update(id, 'reset_through_job = max(reset_through_job, ?)', jobId),
  };
}
