import Table from 'cli-table3';
import { printable } from './print.ts';
import { NO_VALUE } from './words.ts';

const EDGES = ['top', 'bottom'].flatMap((edge) => [edge, `${edge}-left`, `${edge}-mid`, `${edge}-right`]);
const SIDES = ['left', 'mid', 'right'].flatMap((side) => [side, `${side}-mid`]);
const NO_BORDERS = { ...Object.fromEntries([...EDGES, ...SIDES].map((name) => [name, ''])), middle: '  ' };

/** A line for each row, in columns, with no borders, so that grep and awk can read it. */
export function tableLines(rows: string[][], { right = [] as number[] } = {}): string[] {
  if (rows.length === 0) return [];
  const table = new Table({
    chars: NO_BORDERS,
    colAligns: rows[0]?.map((_, column) => (right.includes(column) ? 'right' : 'left')),
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...rows.map((row) => row.map(printable)));
  return table
    .toString()
    .split('\n')
    .map((line) => line.trimEnd());
}

/** For a table with a head. Where a terminal would wrap it, the last column, which is prose, goes under its row. */
export function tableOnScreen(rows: string[][], options: { right: number[] }): string[] {
  const lines = tableLines(rows, options);
  const { columns } = process.stdout;
  if (!columns || lines.every(({ length }) => length <= columns)) return lines;
  const shortened = rows.map((row) => row.slice(0, -1));
  return tableLines(shortened, options).flatMap((line, index) => {
    const last = rows[index]?.at(-1);
    return index === 0 || last === NO_VALUE ? line : [line, `    ${last}`];
  });
}
