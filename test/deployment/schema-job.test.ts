import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { testFolder } from '../support/folder.ts';

/** A script stands in for the tool, and prints what it was asked. The long tests run the real one. */
function runSchemaJob({ failOn = 'nothing', password = 'hunter2' }) {
  const folder = testFolder();
  const standIn = `#!/bin/sh\necho "$*"\ncase "$*" in *${failOn}*) exit 1 ;; esac\n`;
  writeFileSync(join(folder, 'temporal-sql-tool'), standIn, { mode: 0o755 });
  const env = { PATH: folder, POSTGRES_SEEDS: 'postgres', POSTGRES_USER: 'temporal', SQL_PASSWORD: password };
  const { status, stdout } = spawnSync('/bin/sh', [inPackage('temporal/schema.sh')], { env, encoding: 'utf8' });
  return { status, stdout, steps: stdout.match(/(?<=--database ).*/g) };
}

test('the schema job sets up both databases, with the password in no argument', () => {
  const { status, stdout, steps } = runSchemaJob({});
  expect(status).toBe(0);
  expect(stdout).not.toContain('hunter2');
  expect(steps).toEqual([
    'temporal create',
    'temporal setup-schema -v 0.0',
    'temporal update-schema -d /etc/temporal/schema/postgresql/v12/temporal/versioned',
    'temporal_visibility create',
    'temporal_visibility setup-schema -v 0.0',
    'temporal_visibility update-schema -d /etc/temporal/schema/postgresql/v12/visibility/versioned',
  ]);
});

test('it stops at a step that fails, so that the server never starts on half a schema', () => {
  expect(runSchemaJob({ failOn: 'setup-schema' })).toMatchObject({ status: 1, steps: { length: 2 } });
});

test('it does nothing without a password', () => {
  const { status, steps } = runSchemaJob({ password: '' });
  expect([status === 0, steps]).toEqual([false, null]);
});
