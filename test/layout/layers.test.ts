import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { testFolder } from '../support/folder.ts';

const LAYERS = readdirSync(inPackage('src'));
const PAIRS = LAYERS.flatMap((from) => LAYERS.filter((to) => to !== from).map((to) => [from, to]));

/** The first column of the table of layers, from the top. */
const ROWS = readFileSync(inPackage('docs/architecture.md'), 'utf8')
  .match(/^\| `[^|]+/gm)
  .map((cell) => cell.match(/(?<=`)[a-z]+(?=`)/g) ?? []);
const rowOf = (layer) => ROWS.findIndex((row) => row.includes(layer));

test('the architecture page has every folder of src', () => {
  expect(ROWS.flat().sort()).toEqual(LAYERS.toSorted());
});

test('the linter refuses every import that does not point down that table, from any depth', () => {
  const folder = testFolder();
  cpSync(inPackage('biome.json'), join(folder, 'biome.json'));
  const wrong = PAIRS.filter(([from, to]) => rowOf(to) <= rowOf(from)).flatMap(([from, to]) =>
    ['', 'deep/er/'].map((depth) => {
      const file = `src/${from}/${depth}uses-${to}.ts`;
      mkdirSync(join(folder, file, '..'), { recursive: true });
      writeFileSync(join(folder, file), `export type { It } from '${depth && '../../'}../${to}/sub/it.ts';\n`);
      return file;
    }),
  );
  const options = ['lint', '--vcs-enabled=false', '--reporter=github', '--max-diagnostics=none'];
  const { stdout } = spawnSync(inPackage('node_modules/.bin/biome'), options, { cwd: folder, encoding: 'utf8' });
  const refused = stdout.match(/(?<=noRestrictedImports,file=.*?)src\/[^,]+/g);
  expect(wrong.length).toBeGreaterThan(PAIRS.length);
  expect(wrong.filter((file) => !refused.includes(file))).toEqual([]);
});
