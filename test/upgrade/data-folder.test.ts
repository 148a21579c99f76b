import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { extract } from 'tar';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { within } from '../../src/simulator/drive/extents.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { createSandbox, startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';

const FOLDER = inPackage('test/fixtures/data-folders');

/** The recorded second host was another process, with its own port, key and password. */
function aimAt({ port, fingerprint, password }, dataDir) {
  const database = new Database(join(dataDir, 'app.db'));
  const login = JSON.stringify({ ssh_port: port, ssh_host_key: fingerprint, ssh_password: password });
  database.prepare('UPDATE hosts SET settings = json_patch(settings, ?)').run(login);
  database.close();
}

describe.each(readdirSync(FOLDER))('the data folder in %s', (archive) => {
  let sandbox;
  let expected;
  let host;
  let bench;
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
    if (expected.bench) {
      bench = await startSimulatedHost({ drives: expected.bench.drives, timeScale: 1, folder: join(folder, 'bench') });
      aimAt(bench, dataDir);
    }
    app = await startTestApp({ ...host.env, DATA_DIR: dataDir });
  });
  afterAll(async () => {
    await app?.close();
    await Promise.all([host?.close(), bench?.close()]);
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

  // It had no history, hosts, rescue or pause.
  if (archive.startsWith('0.1.0')) return;

  test("a drive's history begins as it did", async () => {
    expect((await app.http.read('drives/PASSED/history')).readings[0]).toMatchObject(expected.reading);
  });

  test('its rescue on a second host goes on from its map', async () => {
    const { spec, record, medium } = bench.drive('TARGET');
    expect(await ended(expected.bench.rescue)).toMatchObject({ state: 'completed', rescued_bytes: spec.size_bytes });
    const whole = { from: 0, to: spec.size_bytes };
    expect(within(medium.extents, whole)).toMatchObject([{ ...whole, content: 'theirs' }]);
    expect(record.find(({ kind }) => kind === 'write').from).toBeGreaterThan(0);
  });

  test('its paused job waits for a resume, and passes', async () => {
    const { paused } = expected.bench;
    expect(await app.http.read(`burnin/${paused}`)).toMatchObject({ state: 'paused', host_id: 'bench' });
    await app.http.post(`burnin/${paused}/resume`);
    expect(await ended(paused)).toMatchObject({ state: 'passed' });
  });
});
