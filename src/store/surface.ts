import type { BadBlock, Segment, SlowRead, SurfaceMap } from '../domain/scan/map.ts';
import type { PeerSpeed } from '../domain/scan/peers.ts';
import { markSlowSegments } from '../domain/scan/slow-regions.ts';
import type { Sql } from './sql.ts';

export const MAX_SLOW_READS = 1000;
// More would not move the median, and an open job page asks every few seconds.
const MAX_PEERS = 25;

type Scanned = Omit<Segment, 'slow'>;

export function surfaceQueries(sql: Sql) {
  const badBlocks = (jobId: number): BadBlock[] =>
    sql.all('SELECT offset, kind FROM bad_blocks WHERE job_id = ? ORDER BY offset', jobId);
  const slowReads = (jobId: number): SlowRead[] =>
    sql.all('SELECT offset, milliseconds FROM slow_reads WHERE job_id = ? ORDER BY offset', jobId);

  const segments = (where: string, ...values: number[]): Scanned[] =>
    sql
      .all<Omit<Scanned, 'verified'> & { verified: number }>(
        `SELECT offset, length, verified, bytes_per_second FROM segments WHERE ${where} ORDER BY offset`,
        ...values,
      )
      .map((row) => ({ ...row, verified: row.verified === 1 }));
  /** The position of the job's newest stage that has scanned anything, or else of its first scan. */
  const newestScan = (jobId: number): number =>
    sql.get<{ position: number }>(
      `SELECT coalesce((SELECT max(position) FROM segments WHERE job_id = :jobId), min(position), -1) AS position
       FROM stages WHERE job_id = :jobId AND stage_name LIKE 'surface%'`,
      { jobId },
    )?.position ?? -1;

  return {
    badBlocks,
    segmentsOfAllScans: (jobId: number) => segments('job_id = ?', jobId),

    /** The segments are those of one scan. What is wrong with the drive is the whole job's. */
    map: (jobId: number, position = newestScan(jobId)): SurfaceMap => ({
      segments: markSlowSegments(segments('job_id = ? AND position = ?', jobId, position)),
      bad_blocks: badBlocks(jobId),
      slow_reads: slowReads(jobId),
    }),

    /** Of the same stage in the newest other jobs of this model and size, ended or not. A continued one counts once. */
    peerSpeeds: (jobId: number, position = newestScan(jobId)): PeerSpeed[] =>
      sql.all(
        `SELECT job_id, offset, bytes_per_second FROM (
           SELECT peer.id AS job_id, min(theirs.position) AS position
           FROM jobs AS own JOIN jobs AS peer USING (host_id, model, size_bytes)
             JOIN stages AS ours ON ours.job_id = own.id AND ours.position = :position
             JOIN stages AS theirs
               ON theirs.job_id = peer.id AND theirs.stage_name = ours.stage_name AND theirs.options = ours.options
           WHERE own.id = :jobId AND peer.id <> own.id AND own.model <> ''
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE resume_job = peer.id)
             AND EXISTS (
               SELECT 1 FROM segments
               WHERE job_id = peer.id AND position = theirs.position AND bytes_per_second IS NOT NULL
             )
           GROUP BY peer.id ORDER BY peer.id DESC LIMIT ${MAX_PEERS}
         ) CROSS JOIN segments USING (job_id, position) WHERE bytes_per_second IS NOT NULL ORDER BY offset`,
        { jobId, position },
      ),

    speedAt: (jobId: number, position: number, offset: number): number | null =>
      segments('job_id = ? AND position = ? AND offset = ?', jobId, position, offset)[0]?.bytes_per_second ?? null,

    saveSegment(jobId: number, position: number, { offset, length, verified, bytes_per_second }: Scanned): void {
      const values = [jobId, position, offset, length, Number(verified), bytes_per_second];
      sql.run('INSERT OR REPLACE INTO segments VALUES (?, ?, ?, ?, ?, ?)', ...values);
    },

    addBadBlocks(jobId: number, blocks: BadBlock[]): void {
      for (const { offset, kind } of blocks)
        sql.run('INSERT OR REPLACE INTO bad_blocks VALUES (?, ?, ?)', jobId, offset, kind);
    },

    addSlowReads(jobId: number, reads: SlowRead[]): void {
      for (const { offset, milliseconds } of reads.slice(0, MAX_SLOW_READS - slowReads(jobId).length)) {
        sql.run('INSERT OR REPLACE INTO slow_reads VALUES (?, ?, ?)', jobId, offset, milliseconds);
      }
    },
  };
}
