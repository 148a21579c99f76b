import { EventEmitter } from 'node:events';
import type { Alert } from '../domain/alerts/alert.ts';
import { alertQueries } from './alerts.ts';
import { auditQueries } from './audit.ts';
import { openDatabase } from './database.ts';
import { createDriveCache } from './drive-cache.ts';
import { overviewQueries } from './drive-overview.ts';
import { driveQueries, type SettledDrive } from './drives.ts';
import { factQueries } from './facts.ts';
import { historyQueries } from './history.ts';
import { hostQueries } from './hosts.ts';
import { jobQueries } from './jobs.ts';
import { leftoverQueries } from './leftovers.ts';
import { logQueries } from './logs.ts';
import { valueQueries } from './named-values.ts';
import { rescueMapQueries } from './rescue-maps.ts';
import { sampleQueries } from './samples.ts';
import { scheduleQueries } from './schedules.ts';
import { sightingQueries } from './sightings.ts';
import { createSql } from './sql.ts';
import { statsQueries } from './stats.ts';
import { surfaceQueries } from './surface.ts';

export function openStore(path: string) {
  const database = openDatabase(path);
  // Events fire inside the writer's transaction, so a listener only schedules its work.
  const events = new EventEmitter<{ change: []; alert: [Alert]; reading: [driveId: string] }>().setMaxListeners(0);
  const sql = createSql(database, () => events.emit('change'));
  return {
    events,
    transaction: sql.transaction,
    hosts: hostQueries(sql),
    sightings: sightingQueries(sql),
    drives: driveQueries(sql, (id) => events.emit('reading', id)),
    history: historyQueries(sql),
    schedules: scheduleQueries(sql),
    jobs: jobQueries(sql),
    facts: factQueries(sql),
    surface: surfaceQueries(sql),
    rescueMaps: rescueMapQueries(sql),
    leftovers: leftoverQueries(sql),
    logs: logQueries(sql),
    samples: sampleQueries(sql),
    overview: overviewQueries(sql),
    /** With 600 drives, reading each anew for every list would take most of the app's time. */
    driveCache: createDriveCache<SettledDrive | undefined>(database),
    stats: statsQueries(sql),
    audit: auditQueries(sql),
    alerts: alertQueries(sql, (alert) => events.emit('alert', alert)),
    /** What the user saved in Settings. */
    settings: valueQueries(sql, 'settings'),
    /** What the app remembers across restarts. */
    memory: valueQueries(sql, 'memory'),
    close: (): void => void database.close(),
  };
}
export type Store = ReturnType<typeof openStore>;
