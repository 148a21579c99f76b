import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { MAX_LOCATION_LENGTH, MAX_NOTES_LENGTH } from '../../src/api/schemas/constants.ts';
import { driveDetailSchema } from '../../src/api/schemas/drive.ts';
import { driveSchema } from '../../src/domain/drive/drive.ts';
import { parseSettings } from '../../src/domain/settings/parse.ts';
import { driveList } from '../../src/store/drive-view.ts';
import { openStore } from '../../src/store/store.ts';
import { addJob, endJob, expectError, expectInvalid, listed, saveSmart, startApi } from './support.ts';

const SELF_TEST = { kind: 'self_test', stages: ['short_smart'] };

test('the list follows every kind of write, and none that was rolled back', async () => {
  const { store, get, dir } = await startApi();
  store.sightings.save('default', [listed('A')]);
  const job = addJob(store, 'A');
  const other = openStore(join(dir, 'app.db'));
  const progress = { percent: 7, bytes_per_second: 1, eta_at: null, stage: { position: 0, percent: 9 } };
  const writes = [
    () => saveSmart(store, 'A', { temperature_c: 50 }),
    () => store.jobs.updateStage(job.id, 1, { state: 'running', started_at: job.created_at }),
    () => store.jobs.showProgress(job.id, progress),
    () => store.jobs.warn(job.id, 'key', 'One'),
    () => store.jobs.warn(job.id, 'key', 'Another'),
    () => store.surface.addBadBlocks(job.id, [{ offset: 0, kind: 'unreadable' }]),
    () => other.drives.edit('A', { notes: 'From another process' }),
    () => endJob(store, job, 'failed'),
    () => store.drives.resetThrough('A', job.id),
  ];
  for (const write of writes) {
    const [before] = (await get('drives')).body;
    write();
    const [after] = (await get('drives')).body;
    expect(after, `${write}`).not.toEqual(before);
    expect((await get('drives/A')).body, `${write}`).toMatchObject(after);
  }
  other.close();

  const failing = () => {
    store.drives.edit('A', { location: 'Nowhere' });
    driveList(store, { settings: parseSettings(), staleHosts: new Set() });
    throw new Error('Rolled back');
  };
  expect(() => store.transaction(failing)).toThrow('Rolled back');
  expect((await get('drives')).body).toMatchObject([{ location: '' }]);
});

test('a drive has exactly the documented fields, with or without SMART', async () => {
  const { store, get } = await startApi();
  store.sightings.save('default', [listed('A'), listed('B')]);
  saveSmart(store, 'A', { pending: 8 });

  const { body } = await get('drives');
  expect(driveSchema.strict().array().parse(body)).toMatchObject([
    { id: 'A', smart_health: 'failed', temperature_c: 35, power_on_hours: 2, present: true, job: null },
    { id: 'B', smart_health: 'unknown', temperature_c: null, temperature_state: null },
  ]);
  expect(driveDetailSchema.strict().parse((await get('drives/A')).body).smart).toMatchObject({
    report: { pending: 8 },
    findings: [{ reason: 'PENDING SECTORS' }],
    output: 'what smartctl printed',
  });
  expect((await get('drives/B')).body.smart).toBeNull();
  expectError(await get('drives/C'), 404, 'no_such_drive');
});

test.each([
  ['ata', 45, 'ok'],
  ['ata', 46, 'warm'],
  ['ata', 55, 'hot'],
  ['nvme', 55, 'ok'],
])('an %s drive at %i °C is %s', async (kind, temperature_c, state) => {
  const { store, get } = await startApi();
  store.sightings.save('default', [listed('A')]);
  saveSmart(store, 'A', { kind, temperature_c });
  expect((await get('drives/A')).body.temperature_state).toBe(state);
});

test('a drive shows its latest burn-in until it is reset, and a lone self-test beside it', async () => {
  const reset = async (id) => store.drives.resetThrough(id, failed.id);
  const { store, get, post } = await startApi({ control: { reset } });
  store.sightings.save('default', [listed('A')]);
  endJob(store, addJob(store, 'A'), 'passed');
  const failed = endJob(store, addJob(store, 'A'), 'failed');
  const lone = addJob(store, 'A', SELF_TEST);
  expect((await get('drives/A')).body).toMatchObject({ job: failed, needs_reset: true, self_test_job: lone });

  endJob(store, lone, 'passed');
  expect((await post('drives/A/reset')).body).toMatchObject({ job: null, needs_reset: false, self_test_job: null });
  expect((await get('burnin?drive_id=A')).body).toHaveLength(2);
});

test('an absent drive is listed only while it has an open job or needs a reset', async () => {
  const { store, get } = await startApi();
  store.sightings.save(
    'default',
    ['failed', 'idle', 'open', 'passed', 'reset', 'testing'].map((id) => listed(id)),
  );
  endJob(store, addJob(store, 'failed'), 'failed');
  endJob(store, addJob(store, 'passed'), 'passed');
  store.drives.resetThrough('reset', endJob(store, addJob(store, 'reset'), 'failed').id);
  addJob(store, 'open');
  addJob(store, 'testing', SELF_TEST);
  store.sightings.save('default', [listed('here')]);

  expect((await get('drives')).body.map(({ id }) => id)).toEqual(['failed', 'here', 'open', 'testing']);
  expect((await get('drives/idle')).body.present).toBe(false);
});

test("a self-test's column comes from this app's newest one, or else from the drive's log", async () => {
  const { store, get } = await startApi();
  const entry = (type, result) => ({ type, result, description: '', hours: 1, lba: null });
  const shortTest = async () => (await get('drives/A')).body.short_test;
  const run = (state, end, failure_reason = null) => {
    const job = addJob(store, 'A');
    store.jobs.updateStage(job.id, 1, { state, percent: 40, started_at: job.created_at });
    return end ? endJob(store, job, end, { failure_reason }) : job;
  };
  store.sightings.save('default', [listed('A')]);
  saveSmart(store, 'A', { self_test_log: [entry('short', 'passed'), entry('short', 'failed')] });
  expect((await get('drives/A')).body).toMatchObject({ short_test: { state: 'passed' }, long_test: null });

  run('cancelled', 'cancelled');
  expect((await shortTest()).state).toBe('aborted');
  run('failed', 'failed', 'PENDING SECTORS');
  expect((await shortTest()).state).toBe('passed');
  run('failed', 'failed', 'SHORT SMART');
  endJob(store, addJob(store, 'A'), 'cancelled');
  expect((await shortTest()).state).toBe('failed');
  run('running');
  expect(await shortTest()).toEqual({ state: 'running', percent: 40 });
});

test('an edit changes what it names, within the limits, and is audited', async () => {
  const { store, get, patch } = await startApi();
  store.sightings.save('default', [listed('A')]);
  const notes = 'n'.repeat(MAX_NOTES_LENGTH);
  await patch('drives/A', { notes, location: 'l'.repeat(MAX_LOCATION_LENGTH) });
  const edit = { location: ' <b>Bay 3</b> ', operator: 'me' };
  expect((await patch('drives/A', edit)).body).toMatchObject({ location: '<b>Bay 3</b>', notes });
  await patch('drives/A', edit);

  expectInvalid(await patch('drives/A', { notes: `${notes}n` }), 'notes');
  expectInvalid(await patch('drives/A', { location: 'l'.repeat(MAX_LOCATION_LENGTH + 1) }), 'location');
  expectInvalid(await patch('drives/A', { availability: 'free' }), 'availability');
  expectError(await patch('drives/B', edit), 404, 'no_such_drive');
  expect((await get('audit')).body).toMatchObject([
    { event: 'drive_edited', operator: 'me', drive_id: 'A', message: 'Changed the location to "<b>Bay 3</b>".' },
    { event: 'drive_edited', operator: null },
  ]);
});

test('a lone self-test is started, and cancelled only as the type that it is', async () => {
  const startSelfTest = vi.fn(async (id) => addJob(store, id, SELF_TEST));
  const cancelSelfTest = vi.fn(async (id) => store.jobs.openOn(id));
  const { store, post } = await startApi({ control: { startSelfTest, cancelSelfTest } });
  store.sightings.save('default', [listed('A')]);
  expectInvalid(await post('drives/A/smart/start'), 'type');
  expectInvalid(await post('drives/A/smart/start', { type: 'conveyance' }), 'type');
  expect(await post('drives/A/smart/start', { type: 'short' })).toMatchObject({ status: 202, body: { id: 1 } });
  expect(startSelfTest.mock.calls).toEqual([['A', 'short', '']]);

  expectError(await post('drives/A/smart/cancel', { type: 'long' }), 409, 'other_self_test');
  await post('drives/A/smart/cancel', { type: 'short', operator: 'me' });
  await post('drives/A/smart/cancel');
  expect(cancelSelfTest.mock.calls).toEqual([
    ['A', 'me'],
    ['A', ''],
  ]);
});
