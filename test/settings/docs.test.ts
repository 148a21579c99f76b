import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EDITABLE_NAMES, isEditable, SETTING_NAMES } from '../../src/domain/settings/settings.ts';
import { configFrom } from '../../src/process/config.ts';
import { readEnvFile } from '../../src/process/env-file.ts';
import { inPackage } from '../../src/process/package.ts';
import { testFolder } from '../support/folder.ts';
import { settingsTable } from './table.ts';

const read = (path) => readFileSync(inPackage(path), 'utf8');

test("the settings' tables say what the schema says", () => {
  const unpadded = read('docs/settings.md')
    .replace(/ +/g, ' ')
    .replace(/ -{3,} /g, '---');
  const tables = unpadded.match(/\n\n\| Name \| Default .*?\n\n/gs);
  expect(tables).toEqual([
    settingsTable(EDITABLE_NAMES),
    settingsTable(SETTING_NAMES.filter((name) => !isEditable(name))),
  ]);
});

test('every line of .env.example is a real setting with a good value', () => {
  const path = join(testFolder(), '.env');
  writeFileSync(path, read('.env.example').replace(/^#(?=[A-Z_]+=)/gm, ''));
  const variables = readEnvFile(path);
  const { given } = configFrom(variables);
  expect(Object.keys(variables).filter((name) => !(name.toLowerCase() in given))).toEqual(['POSTGRES_PASSWORD', 'TZ']);
});
