import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPlan } from '../../src/cli/shared/input/plan-option.ts';
import { testFolder } from '../support/folder.ts';

const PLAN = [{ stage: 'short_smart' }, { stage: 'seek_stress', minutes: 1.5 }];
const ON_WINDOWS = `\ufeff${JSON.stringify(PLAN, null, 2).replaceAll('\n', '\r\n')}\r\n`;

function saved(content) {
  const file = join(testFolder(), 'plan.json');
  writeFileSync(file, content);
  return file;
}

test.each([
  ['as a list', JSON.stringify(PLAN)],
  ['under "plan"', JSON.stringify({ plan: PLAN })],
  ['by Notepad', ON_WINDOWS],
  ['by PowerShell', Buffer.from(ON_WINDOWS, 'utf16le')],
])('a plan that is saved %s is read', async (_, content) => {
  expect(await readPlan(saved(content))).toEqual(PLAN);
});

test.each([
  ['', /it is empty/],
  ['- stage: short_smart', /isn't JSON/],
  ['[]', /at least one stage/],
  ['{}', /expected one of standard.*or a list/],
  ['{"plan": "express", "confirm_serials": ["ZL2ABC"]}', /the key "confirm_serials"/],
  ['[{"stage": "short_smart"}, {"stage": "badblocks"}]', /stage 2: .*one of short_smart/],
  ['[{"stage": "surface_validate", "mod": "fast"}]', /stage 1: .*\bmod\b/],
  ['[{"stage": "seek_stress", "minutes": 0}]', /stage 1, minutes/],
])('%j is refused with its cause', async (content, cause) => {
  await expect(readPlan(saved(content))).rejects.toThrow(cause);
});

test('what is no plan and no small file is refused, with the names of the plans', async () => {
  await expect(readPlan(join(testFolder(), 'quick'))).rejects.toThrow(/no such file.*standard, classic, express/);
  await expect(readPlan(testFolder())).rejects.toThrow(/it is a folder/);
  await expect(readPlan(saved(' '.repeat(100_001)))).rejects.toThrow(/over 100 kB/);
});
