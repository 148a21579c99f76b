import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowNotFoundError } from '@temporalio/client';
import { workflowIdOf } from '../../src/domain/job/workflow-contract.ts';
import { until } from '../support/until.ts';
import type { Fault } from './scenario.ts';
import type { Subject, World } from './world.ts';

/** Begins a fault. One that lasts returns what ends it. */
type Strike = (world: World, subject: Subject) => Promise<(() => unknown) | undefined>;

const loseApp =
  (how: 'kill' | 'stop'): Strike =>
  async ({ app }) => {
    await app[how]();
    return () => app.start();
  };

const cutPower =
  (swapsNames: boolean): Strike =>
  async ({ host, candidates }) => {
    await host.powerOff();
    for (const { befell } of candidates) befell.power_cuts++;
    return () => host.powerOn(swapsNames ? candidates.map(({ drive, twin }) => [drive.serial, twin.serial]) : []);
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
  drop: async ({ host }) => host.dropConnections(),
  async hang({ host }) {
    host.setNetwork('hung');
    return () => host.setNetwork('up');
  },
  reboot: cutPower(false),
  swap: cutPower(true),
  /** The spare takes its bay and its name. */
  async pull({ host }, { drive, spare, befell }) {
    host.pull(spare.serial);
    host.pull(drive.serial);
    host.plug(spare.serial);
    befell.power_cuts++;
    return () => host.plug(drive.serial);
  },
  /** Through Temporal, which works while the app is off. */
  async cancel({ temporal }, { drive, befell }) {
    befell.cancel = true;
    try {
      await temporal.client.workflow.getHandle(workflowIdOf(drive.serial)).signal('cancel');
    } catch (error) {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    }
  },
  /** The start may be refused: the drive can have failed, or hold data by now. */
  async cancel_and_start(world, subject) {
    const job = (await world.jobs()).find(({ serial }) => serial === subject.drive.serial);
    subject.befell.cancel = true;
    await world.app.http.post(`burnin/${job?.id}/cancel`);
    return () => world.start(subject);
  },
  file_system: putData('ext4'),
  pool: putData('zfs_member'),
};

export async function strike(world: World, { is, drive, ms, meanwhile }: Fault): Promise<void> {
  world.struck.push(is);
  const end = await STRIKES[is](world, world.candidates[drive]);
  for (const fault of meanwhile) await strike(world, fault);
  if (!end) return;
  await sleep(ms);
  await end();
}
