import type { Statement } from 'better-sqlite3';
import { type Database, flush } from './database.ts';

export const now = (): string => new Date().toISOString();

/** Statements, each prepared once. `onChange` is called after every write that changed a row. */
export function createSql(database: Database, onChange: () => void) {
  const statements = new Map<string, Statement>();
  const prepare = (text: string): Statement => {
    const statement = statements.get(text) ?? database.prepare(text);
    statements.set(text, statement);
    return statement;
  };
  /** Whether a row changed. */
  function run(text: string, ...values: unknown[]): boolean {
    const changed = prepare(text).run(...values).changes > 0;
    if (changed) onChange();
    return changed;
  }
  let owesFlush = false;
  function settle<Result>(result: Result): Result {
    if (owesFlush && !database.inTransaction) {
      flush(database);
      owesFlush = false;
    }
    return result;
  }
  return {
    get: <Row>(text: string, ...values: unknown[]) => prepare(text).get(...values) as Row | undefined,
    all: <Row>(text: string, ...values: unknown[]) => prepare(text).all(...values) as Row[],
    run,
    /** For a change that is kept in memory. */
    announce: onChange,
    /** Like `run`, but on the disk when it returns, or when its transaction does, with all that came before it. */
    runDurably(text: string, ...values: unknown[]): boolean {
      const changed = run(text, ...values);
      owesFlush ||= changed;
      return settle(changed);
    },
    transaction: <Result>(work: () => Result): Result => settle(database.transaction(work)()),
  };
}
export type Sql = ReturnType<typeof createSql>;

/** The conditions whose named value is given, joined for a WHERE clause. */
export function whereGiven<Filter extends object>(
  filter: Filter,
  conditions: { [Key in keyof Filter]?: string },
): string {
  const given = (Object.keys(conditions) as (keyof Filter)[]).filter((key) => filter[key] !== undefined);
  return given.map((key) => conditions[key]).join(' AND ') || '1';
}
