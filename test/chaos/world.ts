import { EventEmitter } from 'node:events';
import { DEFAULT_HOST } from '../../src/domain/drive/host.ts';
import type { Job } from '../../src/domain/job/job.ts';
import { workflowIdOf } from '../../src/domain/job/workflow-contract.ts';
import { spawnTestApp } from '../support/app.ts';
import { startKillableApp } from './killable-app.ts';
import { type WritingStep, watchLaunches } from './launches.ts';
import { createRescue } from './rescue.ts';
import { OLD_DATA, type Scenario } from './scenario.ts';
import type { Temporal } from './servers.ts';
import { createSubject, type SimulatedHost, type Subject, startHost } from './subject.ts';

function announceWork({ functions }: SimulatedHost, work: EventEmitter<{ begun: [] }>): void {
  const { launch_step, smartctl_on } = functions;
  const announce = <Reply>(reply: Reply): Reply => {
    work.emit('begun');
    return reply;
  };
  functions.launch_step = (...values) =>
    values.includes('TASK=rescue') ? launch_step(...values) : announce(launch_step(...values));
  functions.smartctl_on = (...values) =>
    values.includes('-t') ? announce(smartctl_on(...values)) : smartctl_on(...values);
}

/** A scenario's hosts and app. */
export async function createWorld(scenario: Scenario, temporal: Temporal) {
  const { name, slots, own_process } = scenario;
  const hosts = await Promise.all(scenario.hosts.map(startHost));
  const candidates = scenario.candidates.map((candidate, index) =>
    createSubject(name, candidate, index, hosts[index % hosts.length]),
  );
  const drives = hosts.flatMap((host) => host.drives);
  const rescue = scenario.rescue && createRescue(name, scenario.rescue, hosts[0]);
  const work = new EventEmitter<{ begun: [] }>();
  const writingSteps: WritingStep[] = [];
  for (const host of hosts) {
    watchLaunches(host, candidates, writingSteps);
    announceWork(host, work);
  }

  const login = hosts.find(({ id }) => id === DEFAULT_HOST)?.env;
  const env = { ...login, ...temporal.envFor(name), MAX_PARALLEL_BURNINS: `${slots}`, POLL_INTERVAL_SECONDS: '0.5' };
  const app = await (own_process ? spawnTestApp(env) : startKillableApp(env));
  for (const { id, env, port, password } of hosts.filter(({ id }) => id !== DEFAULT_HOST)) {
    const own = { ssh_host: env.SSH_HOST, ssh_port: port, ssh_user: 'asker', ssh_password: password };
    const { status, body } = await app.http.post('hosts', { id, ...own, max_parallel_burnins: slots });
    if (status !== 201) throw new Error(`The host ${id} was refused: ${JSON.stringify(body)}`);
  }

  const jobs = (): Promise<Job[]> => app.http.read('burnin');

  const world = {
    scenario,
    hosts,
    app,
    candidates,
    rescue,
    /** All that any host has had, but for the rescue's. */
    drives,
    work,
    writingSteps,
    /** Where in Temporal the app looks. */
    place: { namespace: 'default' as keyof Temporal['clients'], queue: name },
    /** Set once workflows are lost for good: from then on someone resumes each job that asks for it. */
    resumes: false,
    /** The faults that have struck, in order. */
    struck: [] as string[],
    /** What jobs said as they waited for a drive that another host had. */
    waits: [] as string[],
    /** Those that were seen as they happened. */
    violations: [] as string[],
    /** The runs of the starts that were answered with 202. */
    accepted: new Set<string>(),
    /** The jobs whose drive was used behind their backs, with no signature to show it. */
    robbed: new Set<number>(),

    env: () => ({ ...env, ...temporal.envFor(world.place.queue), TEMPORAL_NAMESPACE: world.place.namespace }),
    startApp: () => app.start(world.env()),
    workflowOf: ({ drive }: Subject) =>
      temporal.clients[world.place.namespace].workflow.getHandle(workflowIdOf(drive.serial)),
    jobs,
    rescues: (): Promise<Job[]> => app.http.read('burnin?kind=rescue'),
    latestJob: async ({ drive }: Subject) => (await jobs()).find(({ serial }) => serial === drive.serial) as Job,
    /** It may be refused: the drive can have failed, or hold data by now. */
    async start({ drive, surface_mode, stage_order }: Subject, resume_job?: number) {
      const reply = await app.http.post('burnin/start', {
        drive_ids: [drive.serial],
        confirm_serials: [drive.serial],
        erase_existing_data: drive.data?.label === OLD_DATA.label,
        surface_mode,
        stage_order,
        resume_job,
      });
      if (reply.status === 202) world.accepted.add(reply.body.jobs[0].run_id);
      return reply;
    },
    async cancel(subject: Subject): Promise<Job> {
      const job = await world.latestJob(subject);
      subject.befell.cancel = true;
      await app.http.post(`burnin/${job.id}/cancel`);
      return job;
    },
    putRawData({ drive, befell }: Subject, { id }: Job): void {
      drive.putRawData();
      befell.foreign_data = true;
      world.robbed.add(id);
    },
    async close(): Promise<void> {
      await app.close();
      await Promise.all(hosts.map((host) => host.close()));
    },
  };
  return world;
}
export type World = Awaited<ReturnType<typeof createWorld>>;

/** Begins a fault. One that lasts returns what ends it. */
export type Strike = (world: World, subject: Subject, host: SimulatedHost) => Promise<(() => unknown) | undefined>;
