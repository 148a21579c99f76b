import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { createSandbox, startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';

const FOLDER = inPackage('test/fixtures/data-folders');

describe.each(readdirSync(FOLDER))('the data folder in %s', (archive) => {
  let sandbox;
  let expected;
  let host;
  let app;

  const ended = (id) =>
    until(async () => {
      const job = await app.http.read(`burnin/${id}`);
      return job.finished_at && job;
    });

  beforeAll(async () => {
    sandbox = await createSandbox();
    const { folder, dataDir } = sandbox;
    await extract({ file: join(FOLDER, archive), cwd: folder });
    expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
    host = await startSimulatedHost({ drives: expected.drives, timeScale: 1, folder: join(folder, 'host') });
    app = await startTestApp({ ...host.env, DATA_DIR: dataDir });
  });
  afterAll(async () => {
    await app?.close();
    await host?.close();
    sandbox?.remove();
  });

  test('has its settings, finished jobs, logs, notes and audit', async () => {
    const paths = Object.keys(expected.answers);
    const answers = await Promise.all(paths.map(async (path) => [path, await app.http.read(path)]));
    expect(Object.fromEntries(answers)).toMatchObject(expected.answers);
    expect((await app.http.read('audit')).slice(-expected.audit.length)).toMatchObject(expected.audit);
    expect(app.inside().settings.current()).toMatchObject(expected.secrets);
  });

  test('its running job goes on from its checkpoint, and passes', async () => {
    expect(await ended(expected.running)).toMatchObject({ state: 'passed', warnings: [] });
    const { record, selfTests } = host.drive('RUNNING');
    const writes = record.filter(({ kind, content }) => kind === 'write' && content.startsWith('pattern'));
    expect([...new Set(writes.map(({ content }) => content))]).toEqual(['pattern 85', 'pattern 255', 'pattern 0']);
    expect(record.filter(({ content }) => /^label/.test(content))).toEqual([]);
    expect(writes[0].from).toBeGreaterThan(0);
    expect(selfTests.started).toEqual([]);
  });

  test('its queued job gets the slot, and passes', async () => {
    expect(await ended(expected.queued)).toMatchObject({ state: 'passed' });
  });

  test('its failed drive stays banned until its quarantine gets a reset', async () => {
    const start = () => app.http.post('burnin/start', { drive_ids: ['FAILED'], run_surface: false });
    expect((await start()).body.error.message).toContain('NEEDS RESET');
    const quarantine = app.inside().client.workflow.getHandle('burnin-FAILED');
    await quarantine.signal('reset');
    await quarantine.result();
    expect((await start()).status).toBe(202);
  });
});
