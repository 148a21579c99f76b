import type { ListedDrive } from '../domain/drive/drive.ts';
import { mayBeOneDrive, type Sighting } from '../domain/drive/sharing.ts';
import { now, type Sql } from './sql.ts';

// A listing's time is saved once for all its drives, as it would otherwise rewrite every row at every poll.
export const LISTED_AT = `coalesce(
  (SELECT value ->> '$' FROM memory WHERE name = 'listed_at:' || drives.host_id AND present = 1), last_polled_at)`;

/** Release 0.1.0 may have saved it, with no `unit`. */
export const parseListing = (listing: string): ListedDrive => ({ unit: null, ...JSON.parse(listing) });

interface Row {
  host_id: string;
  drive_id: string;
  listing: string;
}

/** Each host's latest listing. A drive has one row in `drives` however many hosts list it, and that follows these. */
export function sightingQueries(sql: Sql) {
  // Not saved: after a restart a host's last listing counts, until that host fails to give a new one.
  const away = new Set<string>();

  const ofHost = (hostId: string) =>
    sql.all<Row>('SELECT host_id, drive_id, listing FROM sightings WHERE host_id = ?', hostId);

  /** Gives the drive to a host that answers: that of its job, or else the one that has it already. */
  function place(id: string): void {
    const home = sql.get<Row>(
      `SELECT host_id, listing FROM sightings WHERE drive_id = :id ORDER BY
         host_id IN (SELECT value FROM json_each(:away)),
         host_id IS NOT (SELECT host_id FROM jobs WHERE drive_id = :id AND finished_at IS NULL),
         host_id IS NOT (SELECT host_id FROM drives WHERE id = :id),
         host_id`,
      { id, away: JSON.stringify([...away]) },
    );
    if (!home) {
      sql.run(
        `UPDATE drives SET present = 0, vanished = 1, last_polled_at = ${LISTED_AT} WHERE id = ? AND present = 1`,
        id,
      );
      return;
    }
    // The -d that one host's controller answered to means nothing on another.
    sql.run(
      `INSERT INTO drives (host_id, id, listing, present) VALUES (:host_id, :id, :listing, 1)
       ON CONFLICT (id) DO UPDATE SET host_id = :host_id, listing = :listing, present = 1, vanished = 0,
         device_type = iif(host_id = :host_id, device_type, NULL)
       WHERE host_id <> :host_id OR listing <> :listing OR NOT present`,
      { ...home, id },
    );
  }

  function replace(hostId: string, drives: ListedDrive[]): void {
    const wasAway = away.delete(hostId);
    const gone = new Map(ofHost(hostId).map(({ drive_id, listing }) => [drive_id, listing]));
    for (const drive of drives) {
      const listing = JSON.stringify(drive);
      const isNews = gone.get(drive.id) !== listing;
      gone.delete(drive.id);
      if (isNews) sql.run('INSERT OR REPLACE INTO sightings VALUES (?, ?, ?)', hostId, drive.id, listing);
      if (isNews || wasAway) place(drive.id);
    }
    for (const id of gone.keys()) {
      sql.run('DELETE FROM sightings WHERE host_id = ? AND drive_id = ?', hostId, id);
      place(id);
    }
  }

  return {
    /** Drives that no host lists any more are kept, as absent. */
    save: (hostId: string, drives: ListedDrive[]): void =>
      sql.transaction(() => {
        replace(hostId, drives);
        sql.run(
          'INSERT INTO memory VALUES (?, json_quote(?)) ON CONFLICT DO UPDATE SET value = excluded.value',
          `listed_at:${hostId}`,
          now(),
        );
      }),
    forget: (hostId: string): void =>
      sql.transaction(() => {
        replace(hostId, []);
        sql.run('UPDATE drives SET vanished = 0 WHERE vanished AND host_id = ?', hostId);
        sql.run('DELETE FROM memory WHERE name = ?', `listed_at:${hostId}`);
      }),
    listedAt: (hostId: string): string | null =>
      sql.get<{ at: string }>("SELECT value ->> '$' AS at FROM memory WHERE name = ?", `listed_at:${hostId}`)?.at ??
      null,

    /** The host has failed to list its drives. That stands until it next does. */
    markAway(hostId: string): void {
      if (away.has(hostId)) return;
      away.add(hostId);
      sql.transaction(() => {
        for (const { drive_id } of ofHost(hostId)) place(drive_id);
      });
      sql.announce();
    },

    /** By drive id. */
    on: (hostId: string): Map<string, ListedDrive> =>
      new Map(ofHost(hostId).map(({ drive_id, listing }) => [drive_id, parseListing(listing)])),
    count: (hostId: string): number =>
      sql.get<{ count: number }>('SELECT count(*) AS count FROM sightings WHERE host_id = ?', hostId)?.count ?? 0,

    /** What the other hosts list that may be this drive. */
    elsewhere: (hostId: string, drive: Pick<ListedDrive, 'serial' | 'wwn'>): Sighting[] =>
      sql
        .all<Row>(
          'SELECT host_id, listing FROM sightings WHERE (serial = upper(?) OR wwn = ?) AND +host_id <> ? ORDER BY +host_id',
          drive.serial,
          drive.wwn,
          hostId,
        )
        .map(({ host_id, listing }): Sighting => ({ ...JSON.parse(listing), host_id, away: away.has(host_id) }))
        .filter((sighting) => mayBeOneDrive(drive, sighting)),
  };
}
