import { expect, test } from 'vitest';
import { useRig } from '../burnin/rig.ts';
import { until } from '../support/until.ts';
import { addSchedule } from './support.ts';

const rig = useRig();
const minute = () => Math.floor(Date.now() / 60_000);

// Temporal's clock can't be moved, so this waits for real minutes. It costs next to no processor time.
test('the runs that were missed while the app was off happen once', async () => {
  const drive = rig.add();
  await drive.listed();
  const schedule = await addSchedule(rig.app, rig.client, { type: 'short' });
  // Two minutes that are yet to come, and none after them.
  const [first, second] = [1, 2].map((ahead) => Math.floor((Date.now() + 30_000) / 60_000) + ahead);
  const cron = `${[first, second].map((each) => new Date(each * 60_000).getMinutes())} * * * *`;
  await rig.app.http.patch(schedule.path, { cron });
  await rig.restart({}, async () => {
    expect(minute(), 'the app was off in time').toBeLessThan(first);
    await until(() => minute() >= second, { interval: 1000 });
  });

  expect(await drive.ended()).toMatchObject({ state: 'passed', schedule_id: schedule.id });
  await rig.polls(4);
  expect(drive.sim.selfTests.started).toEqual(['short']);
  expect((await schedule.temporal().describe()).info.numActionsTaken).toBe(1);
  expect((await rig.app.http.read(schedule.path)).last_run).toMatchObject({ started: 1, skipped: [] });
});
