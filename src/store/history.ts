import { COUNTERS, type Counts, countsOf } from '../domain/smart/counters.ts';
import { type DriveHistory, type Reading, THINNING } from '../domain/smart/history.ts';
import type { Attribute, SmartReport } from '../domain/smart/report.ts';
import type { Sql } from './sql.ts';

/** Names and thresholds would be most of a row, and don't change. They come from the latest report. */
type PackedAttribute = [id: number, value: number | null, worst: number | null, raw: number | null];

interface Row extends Pick<Reading, 'temperature_c' | 'power_on_hours'> {
  at: number;
  counters: string;
  attributes: string;
}

export interface HistoryQuery {
  limit: number;
  /** In milliseconds since 1970. */
  before?: number;
  /** The drive's latest. Without them, no reading has any. */
  attributes?: Attribute[];
}

const NO_COUNTS = Object.fromEntries(COUNTERS.map(({ key }) => [key, null])) as Record<keyof Counts, null>;

export function historyQueries(sql: Sql) {
  /** Looks only at what has come of age between two readings. The hottest stays, so that no peak is lost. */
  function thin(drive: string, before: number, now: number): void {
    for (const { age, step } of THINNING) {
      const [from = 0, to = 0] = [before, now].map((time) => Math.floor((time - age) / step) * step);
      if (from === to) continue;
      sql.run(
        `DELETE FROM readings WHERE drive_id = :drive AND at IN (SELECT at FROM (
           SELECT at, changed, row_number() OVER (
             PARTITION BY at / CAST(:step AS INTEGER) ORDER BY temperature_c DESC, changed DESC, at DESC
           ) AS place FROM readings WHERE drive_id = :drive AND at >= :from AND at < :to
         ) WHERE place > 1 AND NOT changed)`,
        { drive, step, from, to },
      );
    }
  }

  return {
    /** A drive's first reading, and each in which a counter has changed, is kept for good. */
    add(driveId: string, report: SmartReport, at = Date.now()): void {
      const last = sql.get<Pick<Row, 'at' | 'counters'>>(
        'SELECT at, counters FROM readings WHERE drive_id = ? AND at <= ? ORDER BY at DESC LIMIT 1',
        driveId,
        at,
      );
      const [counts, known]: Counts[] = [countsOf(report), JSON.parse(last?.counters ?? '{}')];
      const changed = !last || COUNTERS.some(({ key }) => report[key] !== null && report[key] !== known?.[key]);
      const attributes = report.attributes.map(({ id, value, worst, raw }): PackedAttribute => [id, value, worst, raw]);
      // A reading's time is its place in the pages, so no two share one.
      const time = last?.at === at ? at + 1 : at;
      sql.transaction(() => {
        sql.run(
          'INSERT OR REPLACE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)',
          driveId,
          time,
          Number(changed),
          report.temperature_c,
          report.power_on_hours,
          JSON.stringify(counts),
          JSON.stringify(attributes),
        );
        if (last) thin(driveId, last.at, at);
      });
    },

    /** The newest that the query allows. */
    read(driveId: string, { limit, before = Number.MAX_SAFE_INTEGER, attributes }: HistoryQuery): DriveHistory {
      const rows = sql.all<Row>(
        `SELECT at, temperature_c, power_on_hours, counters, attributes FROM readings
         WHERE drive_id = ? AND at < ? ORDER BY at DESC LIMIT ?`,
        driveId,
        before,
        limit + 1,
      );
      const latest = new Map(attributes?.map((attribute) => [attribute.id, attribute]));
      const unpack = ([id, value, worst, raw]: PackedAttribute) => {
        const { name = 'Unknown_Attribute', threshold = null } = latest.get(id) ?? {};
        return { id, name, value, worst, threshold, raw };
      };
      const readingOf = (row: Row): Reading => ({
        at: new Date(row.at).toISOString(),
        temperature_c: row.temperature_c,
        power_on_hours: row.power_on_hours,
        ...NO_COUNTS,
        ...JSON.parse(row.counters),
        attributes: attributes ? JSON.parse(row.attributes).map(unpack) : [],
      });
      return { readings: rows.slice(0, limit).reverse().map(readingOf), more: rows.length > limit };
    },
  };
}
