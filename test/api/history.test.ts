import { expect, test } from 'vitest';
import { statsSchema } from '../../src/domain/job/stats.ts';
import { addJob, endJob, expectInvalid, startApi } from './support.ts';

test('the CSV keeps text as text', async () => {
  const { store, get } = await startApi();
  const job = addJob(store, 'A', { serial: '+1', model: '=HYPERLINK("x")', operator: '@me' });
  store.jobs.warn(job.id, 'key', 'one;=2');
  endJob(store, job, 'failed', {
    error_text: '-1,\rtwo',
    started_at: '2026-01-01T00:00:00.000Z',
    finished_at: '2026-01-01T01:00:00.000Z',
  });

  const { text, headers } = await get('burnin/export.csv');
  const [header, row] = text.split('\n');
  expect(headers).toMatchObject({ 'content-type': 'text/csv; charset=utf-8' });
  expect(headers['content-disposition']).toMatch(/^attachment/);
  expect(header).toMatch(
    /^id,kind,drive_id,serial,model,.*,duration_seconds,plan,writes,host_id,target_id,.*,unread_bytes$/,
  );
  expect(row).toContain(`1,burnin,A,'+1,"'=HYPERLINK(""x"")",12000000000000,sda,'@me,`);
  expect(row).toMatch(/,"'-1,\rtwo","one;=2",0,.*,3600,,true,default,,,,$/);
  expect((await get('burnin/export.csv?state=passed')).text).toBe(`${header}\n`);
});

test('10,000 jobs are each exported once, and paged through', async () => {
  const { store, get } = await startApi();
  store.transaction(() => {
    for (let index = 0; index < 10_000; index++) endJob(store, addJob(store, `D${index % 60}`), 'passed');
  });
  const newestFirst = Array.from({ length: 10_000 }, (_, index) => 10_000 - index);

  const { text, headers } = await get('burnin/export.csv');
  const rows = text.trim().split('\n').slice(1);
  expect(headers['transfer-encoding']).toBe('chunked');
  expect(rows.map((row) => Number.parseInt(row, 10))).toEqual(newestFirst);

  const paged = [];
  while (paged.length < 10_000) {
    paged.push(...(await get(`burnin?limit=1000&before=${paged.at(-1) ?? ''}`)).body.map(({ id }) => id));
  }
  expect(paged).toEqual(newestFirst);
});

test('the audit log is filtered and paged', async () => {
  const { store, get } = await startApi();
  store.audit.record('app_started', 'Started.');
  store.audit.record('job_started', 'Started.', { drive_id: 'A', job_id: 7 });
  store.audit.record('drive_reset', 'Reset.', { drive_id: 'A' });
  const ids = async (query) => (await get(`audit?${query}`)).body.map(({ id }) => id);

  expect(await ids('')).toEqual([3, 2, 1]);
  expect(await ids('drive_id=A&limit=1&before=3')).toEqual([2]);
  expect(await ids('job_id=7')).toEqual([2]);
  expect(await ids('event=app_started')).toEqual([1]);
  expectInvalid(await get('audit?limit=1001'), 'limit');
});

test('stats count burn-ins, and only verdicts make the pass rate', async () => {
  const { store, get } = await startApi();
  expect(statsSchema.parse((await get('stats')).body)).toMatchObject({ total: 0, pass_rate: null, by_model: [] });

  const took = (hours) => ({ started_at: '2020-01-01T00:00:00.000Z', finished_at: `2020-01-01T0${hours}:00:00.000Z` });
  endJob(store, addJob(store, 'A'), 'passed', took(1));
  endJob(store, addJob(store, 'A'), 'passed', took(3));
  endJob(store, addJob(store, 'A', { stages: ['short_smart'] }), 'passed', took(1));
  endJob(store, addJob(store, 'A', { kind: 'self_test' }), 'passed');
  endJob(store, addJob(store, 'A'), 'unknown', { failure_reason: 'STALLED' });
  const failure = { failure_reason: 'FAKE CAPACITY', stage_name: 'surface_validate' };
  endJob(store, addJob(store, 'B', { model: 'Other' }), 'failed', failure);
  addJob(store, 'A');

  const stats = statsSchema.strict().parse((await get('stats?days=7')).body);
  expect(stats).toMatchObject({
    total: 6,
    open: 1,
    pass_rate: 75,
    by_model: [
      { model: 'Model 12', total: 5, passed: 3, unknown: 1, pass_rate: 100 },
      { model: 'Other', failed: 1, pass_rate: 0 },
    ],
    duration_by_size: [
      { surface_mode: null, count: 1, mean_seconds: 3600 },
      { size_bytes: 12e12, surface_mode: 'thorough', count: 2, mean_seconds: 7200, max_seconds: 10_800 },
    ],
    failures_by_reason: [{ failure_reason: 'FAKE CAPACITY', count: 1 }],
    failures_by_stage: [{ stage_name: 'surface_validate', count: 1 }],
    unknown_by_reason: [{ failure_reason: 'STALLED', count: 1 }],
  });
  const inTheWeek = (key) => stats.daily.reduce((sum, day) => sum + day[key], 0);
  expect([stats.daily.length, inTheWeek('started'), inTheWeek('failed'), inTheWeek('passed')]).toEqual([7, 6, 1, 0]);
});
