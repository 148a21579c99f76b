import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowNotFoundError } from '@temporalio/client';
import { until } from '../support/until.ts';
import { HOST_STRIKES, loseTouch, powerOff } from './host-faults.ts';
import type { Fault } from './scenario.ts';
import { markingJob, TEMPORAL_STRIKES } from './temporal-faults.ts';
import type { Strike, World } from './world.ts';

// A pause that is answered later than this found the host too slow, and its writer may still run.
const STOP_PATIENCE_MS = 5000;
const PAUSE_MS = 500;

const loseApp =
  (how: 'kill' | 'stop'): Strike =>
  async ({ app, startApp }) => {
    await app[how]();
    return startApp;
  };

const cutPower =
  (swapsNames: boolean): Strike =>
  async (world, _, host) => {
    await powerOff(world, host);
    const swapped = world.candidates.filter(({ home, at }) => swapsNames && home === host && at === host);
    const pairs = swapped.map(({ drive, twin }) => [drive, twin]);
    if (swapsNames && world.rescue?.host === host) pairs.push([world.rescue.source, world.rescue.target]);
    return () => host.powerOn(pairs.map(([one, other]) => [one.serial, other.serial]));
  };

/** As mkfs does, it has to find the drive between two steps. */
const putData =
  (type: 'ext4' | 'zfs_member'): Strike =>
  async (_, { drive, befell }) => {
    const put = () => {
      drive.putData({ type, label: 'precious' });
      if (type === 'zfs_member') drive.use = { kind: 'pool', name: 'precious' };
      return true;
    };
    await until(put, { interval: 1 });
    befell.foreign_data = true;
  };

const STRIKES: Record<Fault['is'], Strike> = {
  kill: loseApp('kill'),
  stop: loseApp('stop'),
  async drop(world, _, host) {
    loseTouch(world, host);
    host.dropConnections();
  },
  async hang(world, _, host) {
    loseTouch(world, host);
    host.setNetwork('hung');
    return () => host.setNetwork('up');
  },
  reboot: cutPower(false),
  swap: cutPower(true),
  /** The spare takes its bay and its name. */
  async pull(_, { drive, spare, befell, home, at }) {
    home.pull(spare.serial);
    at.pull(drive.serial);
    home.plug(spare.serial);
    befell.power_cuts++;
    return () => at.plug(drive.serial);
  },
  /** Through Temporal, which works while the app is off. */
  async cancel(world, subject) {
    subject.befell.cancel = true;
    try {
      await world.workflowOf(subject).signal('cancel');
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    }
  },
  async cancel_and_start(world, subject) {
    await world.cancel(subject);
    return () => world.start(subject);
  },
  async cancel_and_continue(world, subject) {
    const { id } = await world.cancel(subject);
    subject.befell.stops++;
    return () => world.start(subject, id);
  },
  /** Once the app has said that the work is stopped, a write is a broken promise. */
  async pause(world, subject) {
    const { drive, befell } = subject;
    const { id } = await world.latestJob(subject);
    const began = performance.now();
    const { status } = await world.app.http.post(`burnin/${id}/pause`);
    const stopped = status === 200 && performance.now() - began < STOP_PATIENCE_MS;
    const written = () => JSON.stringify(drive.record.filter(({ kind }) => kind === 'write'));
    const before = written();
    befell.stops++;
    // A job that isn't held is given its time to write, however busy the machine is.
    await until(async () => {
      const { needs_resume, finished_at } = await world.app.http.read(`burnin/${id}`);
      return !stopped || needs_resume || finished_at || written() !== before;
    });
    return async () => {
      await sleep(PAUSE_MS);
      if (stopped && written() !== before) world.violations.push(`${drive.serial} was written to while paused`);
      await world.app.http.post(`burnin/${id}/resume`);
    };
  },
  /** The drive is used elsewhere, in a way that leaves no signature. */
  async raw_data(world, subject) {
    const job = await markingJob(world, subject);
    const plugIn = await STRIKES.pull(world, subject, subject.at);
    await until(() => !subject.drive.claimed, { interval: 1 });
    if (job) world.putRawData(subject, job);
    return plugIn;
  },
  ...TEMPORAL_STRIKES,
  ...HOST_STRIKES,
  file_system: putData('ext4'),
  pool: putData('zfs_member'),
};

export async function strike(world: World, { is, drive, host, ms, meanwhile }: Fault): Promise<void> {
  world.struck.push(is);
  const end = await STRIKES[is](world, world.candidates[drive], world.hosts[host]);
  for (const fault of meanwhile) await strike(world, fault);
  if (!end) return;
  await sleep(ms);
  await end();
}
