import type { Piece, RescueMap } from '../domain/rescue/map.ts';
import type { Sql } from './sql.ts';

export function rescueMapQueries(sql: Sql) {
  return {
    read: (jobId: number): RescueMap =>
      sql
        .all<Omit<Piece, 'wanted'> & { wanted: number }>(
          'SELECT start AS "from", end AS "to", state, wanted FROM rescue_pieces WHERE job_id = ? ORDER BY start',
          jobId,
        )
        .map((row) => Object.assign(row, { wanted: row.wanted === 1 })),

    /** Writes only the pieces that `map` doesn't share with the one that was saved `before`. */
    save(jobId: number, map: RescueMap, before: RescueMap = []): void {
      const gone = new Set(before);
      const added = map.filter((piece) => !gone.delete(piece));
      sql.transaction(() => {
        for (const { from } of gone) sql.run('DELETE FROM rescue_pieces WHERE job_id = ? AND start = ?', jobId, from);
        for (const { from, to, state, wanted } of added)
          sql.run('INSERT INTO rescue_pieces VALUES (?, ?, ?, ?, ?)', jobId, from, to, state, Number(wanted));
      });
    },
  };
}
