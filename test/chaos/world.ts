import { EventEmitter } from 'node:events';
import type { Job } from '../../src/domain/job/job.ts';
import { workflowIdOf } from '../../src/domain/job/workflow-contract.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { spawnTestApp } from '../support/app.ts';
import { startKillableApp } from './killable-app.ts';
import { candidateSpec, driveSpec, OLD_DATA, type Scenario } from './scenario.ts';
import type { Temporal } from './servers.ts';

/** A scenario's host and app. Each candidate has a blank twin that nobody confirms, and one more that lies on the shelf. */
export async function createWorld(scenario: Scenario, temporal: Temporal) {
  const { name, slots, own_process } = scenario;
  const host = await startSimulatedHost({ drives: [], timeScale: 1 });
  const candidates = scenario.candidates.map((candidate, index) => {
    const spec = candidateSpec(`${name}C${index}`, candidate);
    const twin = (role: string, unplugged: boolean) =>
      host.add(driveSpec(`${name}${role}${index}`, spec.size_bytes, { kind: spec.kind, unplugged }));
    const befell = { cancel: false, foreign_data: false, power_cuts: 0, stops: 0, restored: false };
    return { ...candidate, drive: host.add(spec), twin: twin('TWIN', false), spare: twin('SPARE', true), befell };
  });

  const work = new EventEmitter<{ begun: [] }>();
  const { launch_step, smartctl_on } = host.functions;
  const announce = <Reply>(reply: Reply): Reply => {
    work.emit('begun');
    return reply;
  };
  host.functions.launch_step = (...values) => announce(launch_step(...values));
  host.functions.smartctl_on = (...values) =>
    values.includes('-t') ? announce(smartctl_on(...values)) : smartctl_on(...values);

  const env = { ...host.env, ...temporal.envFor(name), MAX_PARALLEL_BURNINS: `${slots}`, POLL_INTERVAL_SECONDS: '0.5' };
  const app = await (own_process ? spawnTestApp(env) : startKillableApp(env));

  const jobs = (): Promise<Job[]> => app.http.read('burnin');
  type Candidate = (typeof candidates)[number];

  const world = {
    scenario,
    host,
    app,
    candidates,
    work,
    /** Where in Temporal the app looks. */
    place: { namespace: 'default' as keyof Temporal['clients'], queue: name },
    /** Set once workflows are lost for good: from then on someone resumes each job that asks for it. */
    resumes: false,
    /** The faults that have struck, in order. */
    struck: [] as string[],
    /** Those that were seen as they happened. */
    violations: [] as string[],
    /** The runs of the starts that were answered with 202. */
    accepted: new Set<string>(),
    /** The jobs whose drive was used behind their backs, with no signature to show it. */
    robbed: new Set<number>(),

    env: () => ({ ...env, ...temporal.envFor(world.place.queue), TEMPORAL_NAMESPACE: world.place.namespace }),
    startApp: () => app.start(world.env()),
    workflowOf: ({ drive }: Candidate) =>
      temporal.clients[world.place.namespace].workflow.getHandle(workflowIdOf(drive.serial)),
    jobs,
    latestJob: async ({ drive }: Candidate) => (await jobs()).find(({ serial }) => serial === drive.serial) as Job,
    /** It may be refused: the drive can have failed, or hold data by now. */
    async start({ drive, surface_mode, stage_order }: Candidate, resume_job?: number) {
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
    async cancel(subject: Candidate): Promise<Job> {
      const job = await world.latestJob(subject);
      subject.befell.cancel = true;
      await app.http.post(`burnin/${job.id}/cancel`);
      return job;
    },
    putRawData({ drive, befell }: Candidate, { id }: Job): void {
      drive.putRawData();
      befell.foreign_data = true;
      world.robbed.add(id);
    },
    async close(): Promise<void> {
      await app.close();
      await host.close();
    },
  };
  return world;
}
export type World = Awaited<ReturnType<typeof createWorld>>;
export type Subject = World['candidates'][number];

/** Begins a fault. One that lasts returns what ends it. */
export type Strike = (world: World, subject: Subject) => Promise<(() => unknown) | undefined>;
