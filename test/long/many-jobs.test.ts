import { expect, test } from 'vitest';
import { ENDLESS, LONG, SHORT, useRig } from '../burnin/rig.ts';
import { addHost } from '../many-hosts/support.ts';
import { until } from '../support/until.ts';

const HOSTS = 8;
const DRIVES_A_HOST = 60;

const rig = useRig({ POLL_INTERVAL_SECONDS: '12' });

test('with 480 stages at work, a further job, its alert and a cancel by signal wait for none of them', async () => {
  const drives = [];
  for (let index = 0; index < HOSTS; index++) {
    const machine = await addHost(rig, `rack${index}`);
    const added = Array.from({ length: DRIVES_A_HOST }, () => rig.addTo(machine, ENDLESS));
    const { status } = await rig.app.http.post('burnin/start', { drive_ids: added.map(({ id }) => id), ...LONG });
    expect(status).toBe(202);
    drives.push(...added);
  }
  await until(() => drives.every(({ sim }) => sim.selfTests.running));

  const further = rig.add();
  expect(await further.run(SHORT)).toMatchObject({ state: 'passed' });
  await further.alert('burnin_passed');
  await drives[0].workflow().signal('cancel');
  expect(await drives[0].ended()).toMatchObject({ state: 'cancelled' });
  expect(drives.filter(({ sim }) => sim.selfTests.running)).toHaveLength(HOSTS * DRIVES_A_HOST - 1);
  expect(await rig.app.http.read('audit?event=job_interrupted')).toEqual([]);
});
