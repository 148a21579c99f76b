import type { Sql } from './sql.ts';

/** JSON values by name. The reader parses them. */
export function valueQueries(sql: Sql, table: 'settings' | 'memory') {
  return {
    all: (): Record<string, unknown> =>
      Object.fromEntries(
        sql
          .all<{ name: string; value: string }>(`SELECT * FROM ${table}`)
          .map(({ name, value }) => [name, JSON.parse(value)]),
      ),
    get(name: string): unknown {
      const row = sql.get<{ value: string }>(`SELECT value FROM ${table} WHERE name = ?`, name);
      return row && JSON.parse(row.value);
    },
    set: (name: string, value: unknown) =>
      sql.run(`INSERT OR REPLACE INTO ${table} VALUES (?, ?)`, name, JSON.stringify(value)),
    delete: (name: string) => sql.run(`DELETE FROM ${table} WHERE name = ?`, name),
  };
}
