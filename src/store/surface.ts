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

  return {
    badBlocks,

    map(jobId: number): SurfaceMap {
      const rows = sql.all<Omit<Scanned, 'verified'> & { verified: number }>(
        'SELECT offset, length, verified, bytes_per_second FROM segments WHERE job_id = ? ORDER BY offset',
        jobId,
      );
      const segments = markSlowSegments(rows.map((row) => ({ ...row, verified: row.verified === 1 })));
      return { segments, bad_blocks: badBlocks(jobId), slow_reads: slowReads(jobId) };
    },

    /** Of the newest other scans of the same model, size and mode, ended or not. A continued one counts once. */
    peerSpeeds: (jobId: number): PeerSpeed[] =>
      sql.all(
        `SELECT job_id, offset, bytes_per_second FROM segments WHERE bytes_per_second IS NOT NULL AND job_id IN (
           SELECT peer.id FROM jobs AS own JOIN jobs AS peer USING (model, size_bytes, surface_mode)
           WHERE own.id = ? AND peer.id <> own.id AND own.model <> ''
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE resume_job = peer.id)
             AND EXISTS (SELECT 1 FROM segments WHERE job_id = peer.id AND bytes_per_second IS NOT NULL)
           ORDER BY peer.id DESC LIMIT ${MAX_PEERS}
         ) ORDER BY offset`,
        jobId,
      ),

    speedAt: (jobId: number, offset: number): number | null =>
      sql.get<Scanned>('SELECT bytes_per_second FROM segments WHERE job_id = ? AND offset = ?', jobId, offset)
        ?.bytes_per_second ?? null,

    saveSegment(jobId: number, { offset, length, verified, bytes_per_second }: Scanned): void {
      sql.run(
        'INSERT OR REPLACE INTO segments VALUES (?, ?, ?, ?, ?)',
        jobId,
        offset,
        length,
        Number(verified),
        bytes_per_second,
      );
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
