import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../src/temporal/client.ts';
import { startWebhookReceiver } from '../support/receivers.ts';
import { eventually, startLabApp } from '../virtual-host/app.ts';
import { asRoot, deviceOf, lab, setSmart, throttle, traffic, useGuest } from '../virtual-host/lab.ts';
import { addSchedule } from '../watching/support.ts';

const PAIR = ['LAB-GOOD', 'LAB-SLOW'];

describe.each(['debian', 'nas'])('on the %s guest, as a user whose sudo asks', (kind) => {
  let app;
  let webhook;
  let temporal;

  useGuest(kind);
  beforeAll(async () => {
    webhook = await startWebhookReceiver();
    const env = { SSH_PASSWORD: 'lab', POLL_INTERVAL_SECONDS: '', WEBHOOK_URL: webhook.settings.webhook_url };
    app = await startLabApp(env, 'asker');
    temporal = createClient({ address: `127.0.0.1:${app.variables.TEMPORAL_PORT}` }, 'default');
  });
  afterAll(async () => {
    temporal?.close();
    await Promise.all([app?.close(), webhook?.close()]);
  });

  const schedule = (body) => addSchedule(app, () => temporal.client, body);
  const testsOf = ({ id }) =>
    app.http.read('burnin?kind=self_test').then((jobs) => jobs.filter((job) => job.schedule_id === id).reverse());
  const allEnded = (made) =>
    eventually(async () => {
      const jobs = await testsOf(made);
      return jobs.every((job) => job.finished_at) && jobs;
    });
  const missed = () => webhook.accepted.filter(({ event }) => event === 'drive_missing').map(({ serial }) => serial);

  test('a short test of every drive passes on each that has one, writes nothing, and joins the history', async () => {
    await setSmart('LAB-ODD', { 199: 87, 194: 44 });
    const weekly = await schedule({ type: 'short' });
    const { started, skipped } = await weekly.run();
    expect(skipped.map(({ drive_id }) => drive_id)).toEqual(
      expect.arrayContaining(['LAB-SAS', 'LAB-NVME', 'LAB-BOOT']),
    );
    const jobs = await allEnded(weekly);
    expect(jobs.map(({ state }) => state)).toEqual(Array(started).fill('passed'));
    expect(jobs.map(({ drive_id }) => drive_id)).toEqual(expect.arrayContaining([...PAIR, 'LAB-ODD']));
    for (const { drive_id } of jobs) expect((await traffic(drive_id)).written, drive_id).toBe(0);
    expect(webhook.accepted.filter(({ event }) => event.startsWith('self_test'))).toEqual([]);

    const { readings } = await app.http.read('drives/LAB-ODD/history');
    expect(readings.at(-1)).toMatchObject({ temperature_c: 44, crc_errors: 87 });
    expect(readings.at(-1).attributes).toContainEqual(expect.objectContaining({ id: 199, raw: 87 }));
    expect(await app.http.read('drives/LAB-ODD')).toMatchObject({ smart_health: 'warning' });
    expect((await app.http.post('drives/LAB-ODD/accept')).body).toMatchObject({ smart_health: 'passed' });
  });

  test("a pool's long tests wait for its scrub, and then take turns", async () => {
    await asRoot(`zpool create -f -m /pair pair mirror ${PAIR.map(deviceOf).join(' ')}`);
    await asRoot('dd if=/dev/urandom of=/pair/data bs=1M count=80 conv=fsync');
    await throttle('LAB-SLOW', 200_000);
    await asRoot('zpool scrub pair');
    const monthly = await schedule({ type: 'long', drive_ids: PAIR });
    await monthly.run();
    const waits = async () => (await testsOf(monthly)).map(({ status_text }) => status_text).join();
    await eventually(async () => /the scrub of the pool pair.*its turn in the pool pair/.test(await waits()));
    expect(await asRoot('zpool status pair')).toContain('scrub in progress');
    for (const serial of PAIR)
      expect(await asRoot(`smartctl -a ${deviceOf(serial)} || true`)).not.toMatch(/^# .*Extended/m);

    await throttle('LAB-SLOW', 0);
    const [first, second] = await allEnded(monthly);
    expect([first.state, second.state, second.started_at >= first.finished_at]).toEqual(['passed', 'passed', true]);
  });

  test('a mounted drive that is pulled is missed within two minutes; a free one, and a power cut, are not', async () => {
    await lab('down');
    await lab('up');
    await eventually(async () => !(await app.http.read('status')).stale);
    const back = new Date().toISOString();
    await eventually(async () => (await app.http.read('drives/LAB-MOUNTED')).last_polled_at > back);
    expect(await app.http.read('drives/LAB-MOUNTED')).toMatchObject({ availability: 'in_use' });

    await lab('pull', 'LAB-SAS');
    await lab('pull', 'LAB-MOUNTED');
    await eventually(() => missed().length > 0, 120_000);
    expect(missed()).toEqual(['LAB-MOUNTED']);
  });
});
