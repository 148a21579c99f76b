import type { Alert, Channel, DeliveryOutcome } from '../domain/alerts/alert.ts';
import type { Sql } from './sql.ts';

/** An outbox: an alert is saved in the transaction that caused it, and handed to its own workflow afterwards. */
export function alertQueries(sql: Sql, onRaised: (alert: Alert) => void) {
  return {
    /** An `event_id` is raised only once. */
    raise(alert: Alert): void {
      const isNew = sql.run(
        'INSERT OR IGNORE INTO alerts (event_id, body) VALUES (?, ?)',
        alert.event_id,
        JSON.stringify(alert),
      );
      if (isNew) onRaised(alert);
    },
    waiting: (): Alert[] =>
      sql
        .all<{ body: string }>('SELECT body FROM alerts WHERE handed_over = 0 ORDER BY rowid')
        .map(({ body }) => JSON.parse(body)),
    markHandedOver: (eventId: string) => sql.run('UPDATE alerts SET handed_over = 1 WHERE event_id = ?', eventId),

    /** How the alert ended on this channel, if it has. */
    outcome: (eventId: string, channel: Channel): DeliveryOutcome | undefined =>
      sql.get<{ outcome: DeliveryOutcome }>(
        'SELECT outcome FROM deliveries WHERE event_id = ? AND channel = ?',
        eventId,
        channel,
      )?.outcome,
    saveOutcome: (eventId: string, channel: Channel, outcome: DeliveryOutcome) =>
      sql.run('INSERT OR REPLACE INTO deliveries VALUES (?, ?, ?)', eventId, channel, outcome),
  };
}
