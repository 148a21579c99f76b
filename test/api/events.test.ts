import { expect, onTestFinished, test, vi } from 'vitest';
import { createMailbox, MAX_UNSENT_ALERTS } from '../../src/api/live/mailbox.ts';
import { MAX_STREAMS } from '../../src/api/schemas/constants.ts';
import { drivesChangeSchema, drivesUpdateSchema } from '../../src/api/schemas/status.ts';
import { jobAlert } from '../../src/domain/alerts/alert.ts';
import { addJob, bearer, endJob, expectError, listed, startApi, TOKENS } from './support.ts';

test('each client gets a snapshot, then one update for many changes, then the alert', async () => {
  const { store, stream } = await startApi({ environment: TOKENS });
  store.sightings.save('default', [listed('A')]);
  const job = addJob(store, 'A');
  const clients = [await stream(bearer(TOKENS.admin_token)), await stream(bearer(TOKENS.readonly_token))];
  const listings = vi.spyOn(store.overview, 'driveIds');

  for (let percent = 1; percent <= 50; percent++) store.jobs.update(job.id, { percent });
  const alert = jobAlert('burnin_failed', endJob(store, job, 'failed'));
  store.alerts.raise(alert);

  for (const [index, { alerts, updates }] of clients.entries()) {
    await expect.poll(alerts).toEqual([alert]);
    const status = { role: ['admin', 'readonly'][index], version: '1.2.3', stale: false };
    expect(drivesUpdateSchema.array().parse(updates())).toMatchObject([
      { status, drives: [{ id: 'A', job: { percent: 0 } }] },
      { status, drives: [{ id: 'A', job: { percent: 50, state: 'failed' } }] },
    ]);
  }
  expect(listings).toHaveBeenCalledTimes(1);
});

test('a client can ask for only the changes, and for only one host', async () => {
  const { stream, store, get } = await startApi();
  store.sightings.save('default', [listed('A'), listed('B')]);
  store.sightings.save('bench', [listed('C'), listed('D')]);
  const [all, bench] = [await stream({}, '?changes=true'), await stream({}, '?host_id=bench')];
  store.drives.edit('A', { notes: 'New' });
  store.sightings.save('default', [listed('A')]);
  store.alerts.raise(jobAlert('burnin_passed', endJob(store, addJob(store, 'A'), 'passed')));

  await expect.poll(all.alerts).toHaveLength(1);
  expect(all.updates()).toMatchObject([{ drives: [{ id: 'A' }, { id: 'B' }, { id: 'C' }, { id: 'D' }] }]);
  expect(drivesChangeSchema.array().parse(all.changes())).toMatchObject([
    { drives: [{ id: 'A', notes: 'New' }], removed: ['B'] },
  ]);
  store.drives.edit('C', { notes: 'Later' });
  await expect
    .poll(bench.updates)
    .toMatchObject([{ drives: [{ id: 'C' }, { id: 'D' }] }, { drives: [{ notes: 'Later' }, { id: 'D' }] }]);
  expect(bench.alerts()).toEqual([]);
  expectError(await get('/sse/drives?changes=perhaps'), 400, 'invalid_input');
});

test('staleness is sent although nothing was written', async () => {
  const { stream, hostStatus, get } = await startApi({ environment: { stale_threshold_seconds: 600 } });
  const { updates } = await stream();
  const polled = (secondsAgo) => new Date(Date.now() - secondsAgo * 1000).toISOString();
  hostStatus.last_polled_at = polled(500);
  expect((await get('status')).body.stale).toBe(false);
  hostStatus.last_polled_at = polled(601);
  await expect.poll(() => updates().at(-1)?.status.stale).toBe(true);
  hostStatus.state = 'not_set';
  expect((await get('status')).body.stale).toBe(false);
});

test('a quiet stream is pinged, and sent nothing else', async () => {
  const { stream } = await startApi();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const { response, updates } = await stream();
  const pinged = new Promise((resolve) => response.on('data', (text) => text.includes('event: ping') && resolve()));
  vi.advanceTimersByTime(15_000);
  await pinged;
  expect(updates()).toHaveLength(1);
});

test('streams are limited, and one that ends leaves nothing behind', async () => {
  const { stream, get, send, store } = await startApi();
  await send('HEAD', '/sse/drives');
  const clients = await Promise.all(Array.from({ length: MAX_STREAMS }, () => stream()));
  expect(clients.map(({ response }) => response.statusCode)).toEqual(Array(MAX_STREAMS).fill(200));
  expectError(await get('/sse/drives'), 503, 'too_many_streams');

  for (const { response } of clients) response.destroy();
  await expect.poll(() => store.events.listenerCount('change')).toBe(0);
  expect((await get('/sse/drives')).status).toBe(200);
});

test('for a client that reads nothing, only the newest update and a bounded number of alerts are kept', async () => {
  const mailbox = createMailbox();
  for (let count = 1; count <= 1000; count++) {
    mailbox.putUpdate(() => ({ event: 'drives-update', data: `${count}` }));
    mailbox.putAlert(`${count}`);
    mailbox.ping();
  }
  const kept = [];
  for await (const message of mailbox.messages()) {
    kept.push(message);
    if (message.event === 'job-alert' && message.data === '1000') mailbox.close();
  }
  expect(kept[0]).toEqual({ event: 'drives-update', data: '1000' });
  expect(kept).toHaveLength(1 + MAX_UNSENT_ALERTS);
});
