import { expect, test, vi } from 'vitest';
import { MAX_LISTED_BAD_BLOCKS, MAX_PAGE_SIZE } from '../../src/api/schemas/constants.ts';
import { jobDetailSchema } from '../../src/api/schemas/job.ts';
import { jobSchema } from '../../src/domain/job/job.ts';
import { MAX_DRIVES_PER_START } from '../../src/domain/job/plan-limits.ts';
import { Refusal } from '../../src/domain/job/refusal.ts';
import { MAX_NAME_LENGTH } from '../../src/domain/job/start.ts';
import { smartAfterFact, smartBeforeFact } from '../../src/store/facts.ts';
import { addJob, endJob, expectError, expectInvalid, listed, report, startApi } from './support.ts';

test('a start is passed on with its defaults, and only if it is valid', async () => {
  const startBurnIns = vi.fn(async ({ drive_ids }) => drive_ids.map((id) => addJob(store, id)));
  const { store, post } = await startApi({ control: { startBurnIns } });
  const ids = (count) => Array.from({ length: count }, (_, index) => `D${index}`);
  const operator = 'o'.repeat(MAX_NAME_LENGTH);

  expectInvalid(await post('burnin/start'), 'drive_ids');
  expectInvalid(await post('burnin/start', { drive_ids: ['A'], run_surfce: false }), 'run_surfce');
  expectInvalid(await post('burnin/start', { drive_ids: ['A'], run_surface: 'false' }), 'run_surface');
  expectInvalid(await post('burnin/start', { drive_ids: ['A', 7] }), 'drive_ids.1');
  expectInvalid(await post('burnin/start', { drive_ids: ['A'], operator: `${operator}o` }), 'operator');
  expectInvalid(await post('burnin/start', { drive_ids: ids(MAX_DRIVES_PER_START + 1) }), 'drive_ids');
  expect(startBurnIns).not.toHaveBeenCalled();

  const reply = await post('burnin/start', { drive_ids: ids(MAX_DRIVES_PER_START), operator });
  expect(reply.status).toBe(202);
  expect(jobSchema.strict().array().parse(reply.body.jobs)).toHaveLength(MAX_DRIVES_PER_START);
  expect(startBurnIns.mock.calls[0][0]).toMatchObject({ policy: 'new', erase_existing_data: false });
});

test.each([
  ['not_found', 404],
  ['conflict', 409],
  ['unavailable', 503],
])('a refusal of the kind %s is a %i that names each drive', async (kind, status) => {
  const drives = ['A', 'ZL2B'].map((drive_id) => ({ drive_id, reason: 'DRIVE IN USE', message: `Pool ${drive_id}1.` }));
  const startBurnIns = () => Promise.reject(new Refusal(kind, 'refused', 'A drive was refused.', drives));
  const { post } = await startApi({ control: { startBurnIns } });
  expect(expectError(await post('burnin/start', { drive_ids: ['A', 'ZL2B'] }), status, 'refused')).toMatchObject({
    message: 'A drive was refused.',
    drives,
  });
});

test('cancels work with no body, an empty one or an operator', async () => {
  const cancel = vi.fn(async (id) => store.jobs.get(id));
  const cancelAll = vi.fn(async () => store.jobs.open());
  const { store, post, send } = await startApi({ control: { cancel, cancelAll } });
  const job = addJob(store, 'A');

  expect((await post('burnin/1/cancel')).body).toEqual(job);
  for (const type of ['application/json', 'application/x-www-form-urlencoded']) {
    expect((await send('POST', 'burnin/1/cancel', { headers: { 'content-type': type } })).status).toBe(200);
  }
  expect((await post('burnin/cancel-all', { operator: ' me ' })).body).toEqual({ jobs: [job] });
  expect(cancel.mock.calls).toEqual(Array(3).fill([1, '']));
  expect(cancelAll.mock.calls).toEqual([['me']]);
  for (const id of ['2', 'x', '1e0', '-1']) expectError(await post(`burnin/${id}/cancel`), 404, 'no_such_job');
});

test('jobs are listed newest first, filtered and paged', async () => {
  const { store, get } = await startApi();
  endJob(store, addJob(store, 'ZL2A'), 'failed');
  endJob(store, addJob(store, 'ZL2A', { kind: 'self_test' }), 'passed');
  endJob(store, addJob(store, 'WD1B'), 'passed');
  addJob(store, 'ZL2A');
  const ids = async (query) => (await get(`burnin?${query}`)).body.map(({ id }) => id);

  expect(await ids('drive_id=&state=&limit=&before=')).toEqual([4, 3, 1]);
  expect(await ids('kind=self_test')).toEqual([2]);
  expect(await ids('drive_id=ZL2A&state=failed')).toEqual([1]);
  expect(await ids('serial=l2')).toEqual([4, 1]);
  expect(await ids('serial=%25')).toEqual([]);
  expect(await ids('limit=1&before=4')).toEqual([3]);
  expect(await ids(`limit=${MAX_PAGE_SIZE}`)).toHaveLength(3);
  for (const query of [`limit=${MAX_PAGE_SIZE + 1}`, 'limit=0', 'limit=1.5', 'before=x', 'state=done']) {
    expectInvalid(await get(`burnin?${query}`), query.split('=')[0]);
  }
});

test('a job has what its page and report need, and lists a bounded number of blocks', async () => {
  const { store, get } = await startApi();
  store.sightings.save('default', [listed('A')]);
  store.drives.edit('A', { location: 'Bay 3' });
  const { id, run_id } = addJob(store, 'A');
  store.facts.set(id, smartBeforeFact, report());
  store.facts.set(id, smartAfterFact, report({ pending: 8 }));
  const offsets = Array.from({ length: MAX_LISTED_BAD_BLOCKS + 1 }, (_, index) => index * 4096);
  const blocks = offsets.map((offset) => ({ offset, kind: 'unreadable' }));
  store.transaction(() => store.surface.addBadBlocks(id, blocks));
  store.samples.add(id, 41, '2026-01-01T00:00:00.000Z');

  expect(jobDetailSchema.strict().parse((await get('burnin/1')).body)).toMatchObject({
    location: 'Bay 3',
    wwn: '0x5000000000000001',
    counters: [{ key: 'reallocated' }, { key: 'pending', before: 0, after: 8 }],
    bad_blocks: offsets.length,
    bad_block_offsets: offsets.slice(0, -1),
    temporal_url: `http://localhost:8233/namespaces/default/workflows/burnin-A/${run_id}`,
  });
  expect((await get('burnin/1/surface')).body.bad_blocks).toEqual(blocks);
  expect((await get('burnin/1/samples')).body).toEqual([{ at: '2026-01-01T00:00:00.000Z', temperature_c: 41 }]);
  for (const part of ['', '/log', '/log-lines', '/samples', '/surface', '/mapfile']) {
    expectError(await get(`burnin/2${part}`), 404, 'no_such_job');
  }
});

test('the log is plain text, and its new lines can be fetched alone', async () => {
  const { store, get } = await startApi();
  store.logs.append(addJob(store, 'A').id, '<b>one</b>\ntwo');
  const log = await get('burnin/1/log');
  expect(log.headers['content-type']).toMatch(/^text\/plain/);
  expect(log.text).toMatch(/^\S+Z <b>one<\/b>\n\S+Z two\n$/);
  expect((await get('burnin/1/log-lines?after=1')).body).toMatchObject([{ line: 2, text: 'two' }]);
});
