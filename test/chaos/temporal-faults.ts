import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { workflowIdOf } from '../../src/domain/job/workflow-contract.ts';
import { startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import type { Strike, World } from './world.ts';

type Place = World['place'];
const MORE_WORK_MS = 1500;

const elsewhere = ({ place }: World, what: keyof Place): Place =>
  what === 'namespace'
    ? { ...place, namespace: place.namespace === 'default' ? 'other' : 'default' }
    : { ...place, queue: `${place.queue}X` };

async function restartAt(world: World, place: Place): Promise<void> {
  await world.app.stop();
  world.place = place;
  await world.startApp();
}

/** Nobody resumes anything. Where an earlier move has left workflows behind, a job may find one, and just go on. */
const mistake =
  (what: keyof Place): Strike =>
  async (world) => {
    const right = world.place;
    await restartAt(world, elsewhere(world, what));
    const isNoticed = async () => (await world.jobs()).every((job) => job.finished_at || job.needs_resume);
    if (!world.resumes) await until(isNoticed, { what: 'every job to miss its workflow' });
    return () => restartAt(world, right);
  };

const move =
  (what: keyof Place): Strike =>
  async (world) => {
    await restartAt(world, elsewhere(world, what));
    world.resumes = true;
  };

/** Whether the job has marks on the drive. A counterfeit's first pattern can begin again, and then it has none. */
export async function markingJob(world: World, subject: World['candidates'][number]) {
  const job = await world.latestJob(subject);
  const { segments } = await world.app.http.read(`burnin/${job.id}/surface`);
  return segments.length > 0 && subject.condition !== 'fake' ? job : undefined;
}

export const TEMPORAL_STRIKES = {
  wrong_namespace: mistake('namespace'),
  wrong_queue: mistake('queue'),
  empty_server: move('namespace'),
  new_queue: move('queue'),

  async second_app(world) {
    let second: Awaited<ReturnType<typeof startTestApp>> | undefined;
    let isLetIn = true;
    try {
      second = await startTestApp(world.env());
      // Where Temporal is slow to answer, the app starts and its worker is refused.
      await second.inside().tenancy.claim();
    } catch (error) {
      if (!/^Another app/.test(error.message)) throw error;
      isLetIn = false;
    } finally {
      await second?.close();
    }
    if (isLetIn && (await world.jobs()).some(({ finished_at }) => !finished_at))
      world.violations.push('a second app was let in');
  },

  /** The drive is cancelled and started again, and Temporal's reply to that never arrives. */
  async lost_reply(world, subject) {
    if (!('inside' in world.app)) return;
    await world.cancel(subject);
    const { workflow } = world.app.inside().client;
    const start = workflow.start.bind(workflow);
    workflow.start = async (type, options) => {
      const handle = await start(type, options);
      if (type === 'burnIn' && options.workflowId === workflowIdOf(subject.drive.serial)) throw new Error('No reply');
      return handle;
    };
    await world.start(subject).finally(() => Object.assign(workflow, { start }));
    return () => sleep(MORE_WORK_MS).then(() => world.start(subject));
  },

  /** The work goes on past a backup. Then the hosts reboot, one drive is used, and the backup meets an empty server. */
  async old_backup(world, subject) {
    const { app, hosts, candidates } = world;
    const [database, backup] = [join(app.dataDir, 'app.db'), join(app.folder, 'backup.db')];
    const job = await markingJob(world, subject);
    await app.stop();
    cpSync(database, backup);
    await world.startApp();
    await sleep(MORE_WORK_MS);
    await app.stop();
    // Until it reboots, a host refuses the steps of a job that has ended since the backup.
    for (const host of hosts) await host.reboot();
    for (const { befell } of candidates) befell.restored = true;
    if (job) world.putRawData(subject, job);
    for (const suffix of ['-wal', '-shm']) rmSync(database + suffix, { force: true });
    cpSync(backup, database);
    await move('namespace')(world, subject, subject.at);
  },
} satisfies Record<string, Strike>;
