import { chmodSync, copyFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { testFolder } from '../support/folder.ts';

const FIRST = ["CREATE TABLE notes (text); INSERT INTO notes VALUES ('kept')"];
const SECOND = [...FIRST, 'ALTER TABLE notes ADD COLUMN author'];

function madeBy(migrations) {
  const path = join(testFolder(), 'app.db');
  openDatabase(path, migrations).close();
  return path;
}

function notesIn(path, migrations) {
  const database = openDatabase(path, migrations);
  const notes = database.prepare('SELECT * FROM notes').all();
  database.close();
  return notes;
}

const filesBeside = (path) => readdirSync(dirname(path));

test('a database from a newer version is refused and left untouched', () => {
  const path = madeBy(SECOND);
  const before = readFileSync(path);
  expect(() => openDatabase(path, FIRST)).toThrow(/newer version .*schema 2; this one knows 1/);
  expect(readFileSync(path)).toEqual(before);
  expect(filesBeside(path)).toEqual(['app.db']);
});

test('also when that version crashed and left its log', () => {
  const running = openDatabase(madeBy(FIRST), SECOND);
  const path = join(testFolder(), 'app.db');
  for (const suffix of ['', '-wal']) copyFileSync(running.name + suffix, path + suffix);
  running.close();
  const contents = () => [readFileSync(path), readFileSync(`${path}-wal`)];
  const before = contents();
  expect(() => openDatabase(path, FIRST)).toThrow('newer version');
  expect(contents()).toEqual(before);
});

test("another program's database is refused", () => {
  const path = join(testFolder(), 'other.db');
  new Sqlite(path).exec('CREATE TABLE recipes (name)').close();
  expect(() => openDatabase(path)).toThrow("another program's database");
});

test('a migration backs up first, and the older version opens the backup', () => {
  const path = madeBy(FIRST);
  expect(notesIn(path, SECOND)).toEqual([{ text: 'kept', author: null }]);
  expect(filesBeside(path)).toEqual(['app.db', 'app.db.v1.backup']);
  expect(statSync(`${path}.v1.backup`).mode & 0o777).toBe(0o600);
  expect(notesIn(`${path}.v1.backup`, FIRST)).toEqual([{ text: 'kept' }]);
});

test('an upgrade that fails changes nothing', () => {
  const path = madeBy(FIRST);
  expect(() => openDatabase(path, [...SECOND, 'NOT SQL'])).toThrow('syntax error');
  expect(notesIn(path, FIRST)).toEqual([{ text: 'kept' }]);
});

test('only the owner can read the files, even those of a restored copy', () => {
  const path = madeBy(FIRST);
  chmodSync(path, 0o644);
  const database = openDatabase(path, FIRST);
  expect(filesBeside(path).map((name) => statSync(join(dirname(path), name)).mode & 0o777)).toEqual([
    0o600, 0o600, 0o600,
  ]);
  database.close();
});
