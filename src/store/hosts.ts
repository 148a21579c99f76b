import type { Sql } from './sql.ts';

/** The hosts that were added, each with its own settings as JSON. The host `default` has the app's. */
export function hostQueries(sql: Sql) {
  return {
    /** In the order that they were added. */
    ids: (): string[] => sql.all<{ id: string }>('SELECT id FROM hosts ORDER BY rowid').map(({ id }) => id),
    settingsOf: (id: string): Record<string, unknown> =>
      JSON.parse(sql.get<{ settings: string }>('SELECT settings FROM hosts WHERE id = ?', id)?.settings ?? '{}'),
    save: (id: string, settings: object) =>
      sql.run(
        'INSERT INTO hosts VALUES (?, ?) ON CONFLICT DO UPDATE SET settings = excluded.settings',
        id,
        JSON.stringify(settings),
      ),
    remove: (id: string) => sql.run('DELETE FROM hosts WHERE id = ?', id),
  };
}
