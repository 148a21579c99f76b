import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { inspect } from '../../src/client/index.ts';
import { inPackage } from '../../src/process/package.ts';

const asModule = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

test('importing the entry loads no package but zod, and leaves nothing running', async () => {
  const hooks = `import { writeSync } from 'node:fs';
    export function resolve(name, context, next) {
      if (!/^(\\.|file:|node:)/.test(name)) writeSync(1, name + '\\n');
      return next(name, context);
    }`;
  const script = `(await import('node:module')).register(${JSON.stringify(asModule(hooks))});
    await import(${JSON.stringify(pathToFileURL(join(process.env.TEST_BUILD, 'dist/client/index.js')))});`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--no-addons', '--input-type=module', '-e', script]);
  expect(new Set(stdout.trim().split('\n'))).toEqual(new Set(['zod']));
});

test('inspect judges text or the bytes of a file, under either policy', () => {
  const shingled = readFileSync(inPackage('test/fixtures/field-reports/ata-shingled.txt'), 'utf8');
  const report = shingled.replace(/(Reallocated_Sector_Ct.*) 0$/m, '$1 8');
  expect(inspect(report)).toMatchObject({ policy: 'new', verdict: 'fail' });
  expect(inspect(report, { policy: 'used' })).toMatchObject({ policy: 'used', verdict: 'warn' });
  expect(inspect(Buffer.from(`\ufeff${report}`, 'utf16le'), 'used')).toEqual(inspect(report, { policy: 'used' }));
  expect(inspect('Hello').verdict).toBe('unknown');
  expect(() => inspect(report, { policy: 'old' })).toThrow('The policy must be new or used');
});
