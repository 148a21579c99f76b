import type { Drive, ListedDrive } from '../domain/drive/drive.ts';
import { lookUpDrive } from '../domain/drive/lookup.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { type Acceptance, afterReading } from '../domain/smart/acceptance.ts';
import { type SmartReport, withLaterReadings } from '../domain/smart/report.ts';
import { LISTED_AT, parseListing } from './sightings.ts';
import { now, type Sql } from './sql.ts';

export interface StoredDrive extends ListedDrive {
  /** Where it is, or was last seen. */
  host_id: string;
  present: boolean;
  asleep: boolean;
  /** The `-d` that smartctl answered to. */
  device_type: string | null;
  smart: SmartReport | null;
  smart_read_at: string | null;
  acceptance: Acceptance | null;
  location: string;
  notes: string;
  last_polled_at: string | null;
  /** Jobs up to this id are no longer shown on the drive, and no longer ban it. */
  reset_through_job: number;
}

/** A drive as far as its own rows tell: without what the settings, the hosts and the clock add. */
export interface SettledDrive {
  stored: StoredDrive;
  drive: Omit<Drive, 'also_on' | 'stale' | 'temperature_state'>;
}

type Row = Omit<StoredDrive, keyof ListedDrive | 'present' | 'asleep' | 'smart' | 'acceptance'> & {
  listing: string;
  present: number;
  asleep: number;
  smart: string | null;
  acceptance: string | null;
};

const SELECT = `SELECT host_id, listing, present, asleep, device_type, smart, smart_read_at, acceptance,
  location, notes, ${LISTED_AT} AS last_polled_at, reset_through_job FROM drives`;

const fromRow = ({ listing, present, asleep, smart, acceptance, ...row }: Row): StoredDrive => ({
  ...parseListing(listing),
  ...row,
  present: present === 1,
  asleep: asleep === 1,
  smart: smart === null ? null : withLaterReadings(JSON.parse(smart)),
  acceptance: JSON.parse(acceptance ?? 'null'),
});

// Three of an idle drive's readings.
const FRESH_MS = 15 * 60_000;

/** Whether its SMART report says how it is now. */
export const isFresh = ({ asleep, smart_read_at }: StoredDrive): boolean =>
  !asleep && Date.now() - Date.parse(`${smart_read_at}`) < FRESH_MS;

const packed = (acceptance: Acceptance | null) => acceptance && JSON.stringify(acceptance);

export function driveQueries(sql: Sql, onReading: (id: string) => void) {
  const update = (id: string, set: string, ...values: unknown[]) =>
    sql.run(`UPDATE drives SET ${set} WHERE id = ?`, ...values, id);

  const list = (): StoredDrive[] => sql.all<Row>(`${SELECT} ORDER BY id`).map(fromRow);
  const get = (id: string): StoredDrive | undefined => sql.all<Row>(`${SELECT} WHERE id = ?`, id).map(fromRow)[0];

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

    /** What its host last listed, without the cost of its SMART. */
    listing(id: string): ListedDrive | undefined {
      const row = sql.get<{ listing: string }>('SELECT listing FROM drives WHERE id = ?', id);
      return row && parseListing(row.listing);
    },
    idsOn: (hostId: string): string[] =>
      sql.all<{ id: string }>('SELECT id FROM drives WHERE host_id = ? AND present = 1', hostId).map(({ id }) => id),

    presentIds: (): string[] =>
      sql.all<{ drive_id: string }>('SELECT DISTINCT drive_id FROM sightings').map(({ drive_id }) => drive_id),

    /** smartctl's own text, from the last reading. */
    smartOutput: (id: string): string | null =>
      sql.get<{ text: string | null }>('SELECT smart_output AS text FROM drives WHERE id = ?', id)?.text ?? null,

    saveSmart(id: string, reading: { report: SmartReport; output: string; deviceType: string | null }): void {
      const { report, output, deviceType } = reading;
      const accepted = sql.get<Pick<Row, 'acceptance'>>('SELECT acceptance FROM drives WHERE id = ?', id)?.acceptance;
      const acceptance = accepted ? packed(afterReading(JSON.parse(accepted), report)) : null;
      const set = 'smart = ?, smart_output = ?, device_type = ?, smart_read_at = ?, acceptance = ?, asleep = 0';
      update(id, set, JSON.stringify(report), output, deviceType, now(), acceptance);
      onReading(id);
    },

    accept: (id: string, acceptance: Acceptance | null) => update(id, 'acceptance = ?', packed(acceptance)),

    /** Those that the host has stopped listing, and of which nothing has been made yet. */
    vanishedFrom: (hostId: string): StoredDrive[] =>
      sql.all<Row>(`${SELECT} WHERE vanished AND host_id = ?`, hostId).map(fromRow),
    settleVanished: (id: string) => update(id, 'vanished = 0'),

    markAsleep: (id: string) => update(id, 'asleep = 1'),

    edit: (id: string, { location, notes }: { location?: string; notes?: string }) =>
      update(id, 'location = coalesce(?, location), notes = coalesce(?, notes)', location ?? null, notes ?? null),

    resetThrough: (id: string, jobId: number) => update(id, 'reset_through_job = max(reset_through_job, ?)', jobId),
  };
}
