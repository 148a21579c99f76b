import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testFolder } from '../support/folder.ts';
import { addJob, endJob, isOnPath, listed, saveSmart, startApi, TOKENS } from './support.ts';

const DOC = readFileSync(new URL('../../docs/monitoring.md', import.meta.url), 'utf8');

const DASHBOARD = JSON.parse(readFileSync(new URL('../../grafana/drive-burnin.json', import.meta.url), 'utf8'));
const QUERIES = DASHBOARD.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr));

async function shelf() {
  const api = await startApi();
  const { store } = api;
  store.sightings.save('default', [listed('A', { model: 'Odd "one" \\\nburnin_host_up 0' }), listed('B'), listed('C')]);
  saveSmart(store, 'A', { pending: 8 });
  const running = addJob(store, 'A');
  store.jobs.update(running.id, { state: 'running', percent: 12.5, bytes_per_second: 2e8, eta_at: running.created_at });
  store.surface.addBadBlocks(running.id, [{ offset: 0, kind: 'corrupt' }]);
  addJob(store, 'B');
  endJob(store, addJob(store, 'C'), 'passed');
  addJob(store, 'C', { kind: 'self_test' });
  return { ...api, scrape: async () => (await api.get('/metrics')).text };
}

describe('/metrics', () => {
  test('has each drive, job, the queue and the host, and nothing that is not known', async () => {
    const { scrape, store, hostStatus } = await shelf();
    const a = 'host="default",drive_id="A",serial="A"';
    const lines = (await scrape()).split('\n');
    expect(lines).toEqual(
      expect.arrayContaining([
        `burnin_drive_temperature_celsius{${a}} 35`,
        `burnin_drive_health{${a},state="failed"} 1`,
        `burnin_drive_health{${a},state="passed"} 0`,
        `burnin_drive_power_on_seconds{${a}} 7200`,
        `burnin_drive_smart_errors{${a},counter="pending"} 8`,
        `burnin_job_state{${a},kind="burnin",state="running"} 1`,
        `burnin_job_progress_percent{${a},kind="burnin"} 12.5`,
        `burnin_job_speed_bytes_per_second{${a},kind="burnin"} 200000000`,
        `burnin_job_bad_blocks{${a},kind="burnin"} 1`,
        'burnin_queue_length{host="default"} 1',
        'burnin_host_up{host="default"} 1',
      ]),
    );
    expect(lines.filter((line) => /^burnin_(host_up|drive_temperature_celsius)/.test(line))).toHaveLength(2);

    store.sightings.save('default', []);
    hostStatus.state = 'down';
    expect(await scrape()).toContain('burnin_host_up{host="default"} 0');
    expect(await scrape()).not.toMatch(/burnin_drive_temperature|drive_id="C",serial="C"} 1/);
  });

  test('and its page name the same metrics', async () => {
    const namesIn = (text) => [...new Set(text.match(/\bburnin_\w+/g))].sort();
    const { store, scrape } = await shelf();
    store.sightings.save(
      'default',
      ['A', 'B', 'C', 'D', 'E'].map((serial) => listed(serial)),
    );
    const { id } = addJob(store, 'D', { kind: 'rescue', target_id: 'E' });
    store.jobs.update(id, { rescued_bytes: 512, unread_bytes: 1024 });
    const metrics = await scrape();
    expect(namesIn(DOC)).toEqual(namesIn(metrics));
    expect(metrics.match(/^burnin_job_rescued_bytes.*/gm)).toEqual([
      'burnin_job_rescued_bytes{host="default",drive_id="D",serial="D",kind="rescue"} 512',
    ]);
  });

  test.runIf(isOnPath('promtool'))("passes promtool, as do its page's config and rules", async () => {
    const { scrape, dir } = await shelf();
    const check = (args, input = '') =>
      spawnSync('promtool', ['check', ...args], { cwd: dir, input, encoding: 'utf8' });
    for (const metrics of [await scrape(), (await (await startApi()).get('/metrics')).text]) {
      expect(check(['metrics'], metrics)).toMatchObject({ status: 0, stderr: '' });
    }

    for (const [, yaml, name] of DOC.matchAll(/```yaml\n(# (\S+)\n.*?)```/gs)) writeFileSync(join(dir, name), yaml);
    writeFileSync(join(dir, 'burnin-token'), TOKENS.readonly_token);
    expect(check(['config', 'prometheus-compat.yml'])).toMatchObject({ status: 0 });
    const config = check(['config', 'prometheus.yml']);
    expect(config).toMatchObject({ status: 0, stdout: expect.stringMatching(/SUCCESS: [1-9]\d* rules found/) });
  });
});

describe('the Grafana dashboard', () => {
  test('asks only for metrics, labels and states that a scrape has', async () => {
    const series = (await (await shelf()).scrape()).split('\n');
    const variables = DASHBOARD.templating.list.filter(({ type }) => type === 'query').map(({ query }) => query);
    expect(QUERIES.length).toBeGreaterThan(10);
    for (const query of [...QUERIES, ...variables]) {
      const selectors = [...query.matchAll(/\b(burnin_\w+)(?:\{(.*?)\})?/g)];
      expect(selectors, query).not.toEqual([]);
      const grouped = /(?:by \(|^label_values.*, )(.*?)\)/.exec(query)?.[1].split(', ') ?? [];
      for (const [, name, matchers = ''] of selectors) {
        const wanted = [...grouped.map((label) => `${label}=`), ...matchers.replace(/~"\$\w+"/g, '').split(', ')];
        const fits = (line) => line.startsWith(`${name}{`) && wanted.every((part) => line.includes(part));
        expect(series.some(fits), query).toBe(true);
      }
    }
  });

  test.runIf(isOnPath('promtool'))('has queries that promtool parses', () => {
    const rules = QUERIES.map((expr, index) => ({ record: `query_${index}`, expr }));
    const file = join(testFolder(), 'rules.json');
    writeFileSync(file, JSON.stringify({ groups: [{ name: 'dashboard', rules }] }));
    expect(spawnSync('promtool', ['check', 'rules', file], { encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`SUCCESS: ${QUERIES.length} rules found`),
    });
  });
});

describe('/health', () => {
  const healthy = { status: 'ok', app: 'up', temporal: 'up', worker: 'up', host: 'up' };
  const neither = { status: 'degraded', temporal: 'down', worker: 'down' };

  test.each([
    ['all is well', 'up', async () => ({ temporal: true, worker: true }), {}],
    ['no host is set', 'not_set', async () => ({ temporal: true, worker: true }), { host: 'not_set' }],
    ['the host is down', 'down', async () => ({ temporal: true, worker: true }), { status: 'degraded', host: 'down' }],
    ['the worker is down', 'up', async () => ({ temporal: true, worker: false }), { ...neither, temporal: 'up' }],
    ['the probe fails', 'up', () => Promise.reject(new Error('temporal.internal:7233')), neither],
    ['the probe hangs', 'up', () => new Promise(() => {}), neither],
  ])('gives a stranger 200 and states alone when %s', async (_, state, probe, differences) => {
    const { get, hostStatus } = await startApi({ environment: TOKENS, probe });
    Object.assign(hostStatus, { state, error: 'root@nas.internal refused the key' });
    const { status, body } = await get('/health');
    expect({ status, body }).toEqual({ status: 200, body: { ...healthy, ...differences } });
  });
});
