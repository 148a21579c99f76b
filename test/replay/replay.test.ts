import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { workflowBundlePath } from '../../src/temporal/bundle.ts';
import * as workflows from '../../src/workflows/index.ts';
import { readHistory, replay } from './histories.ts';

const FOLDER = inPackage('test/fixtures/histories');
const recorded = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.json'))
  .map((name) => readHistory(join(FOLDER, name)));

const ofType = (wanted) => recorded.filter(({ type }) => type === wanted);
const each = (files, result) => Object.fromEntries(files.map(({ path }) => [path, result]));

test('every recorded history replays', async () => {
  expect(await replay({ codePath: await workflowBundlePath() }, recorded)).toEqual(each(recorded, 'replays'));
});

test('every type of workflow has a history', () => {
  expect(Object.keys(workflows).filter((type) => ofType(type).length === 0)).toEqual([]);
});

test('a changed workflow fails its replay, unless the change is behind patched()', async () => {
  const workflowsPath = inPackage('test/replay/changed-workflows.ts');
  const changed = await bundleWorkflowCode({ workflowsPath, logger: new DefaultLogger('ERROR') });
  expect(await replay(changed, [...ofType('burnIn'), ...ofType('selfTest')])).toEqual({
    ...each(ofType('burnIn'), expect.stringContaining('DeterminismViolationError')),
    ...each(ofType('selfTest'), 'replays'),
  });
});

test('no history holds a host name, a path or a key', () => {
  for (const { path, text } of recorded) {
    const decoded = text.replace(/"data":"([^"]*)"/g, (_, data) => atob(data));
    const found = decoded.match(/\b\d+@(?!recorder\b)[\w.-]+|file:\/\/|[ ("]\/(\w[\w.-]*\/){2,}|PRIVATE KEY/g);
    expect(found, path).toBeNull();
  }
});
