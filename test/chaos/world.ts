import { EventEmitter } from 'node:events';
import type { Job } from '../../src/domain/job/job.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { spawnTestApp } from '../support/app.ts';
import type { SharedTemporal } from '../support/shared-temporal.ts';
import { type Sabotage, startKillableApp } from './killable-app.ts';
import { candidateSpec, driveSpec, OLD_DATA, type Scenario } from './scenario.ts';

/** A scenario's host and app. Each candidate has a blank twin that nobody confirms, and one more that lies on the shelf. */
export async function createWorld(scenario: Scenario, temporal: SharedTemporal, sabotage?: Sabotage) {
  const { name, slots, own_process } = scenario;
  const host = await startSimulatedHost({ drives: [], timeScale: 1 });
  const candidates = scenario.candidates.map((candidate, index) => {
    const spec = candidateSpec(`${name}C${index}`, candidate);
    const twin = (role: string, unplugged: boolean) =>
      host.add(driveSpec(`${name}${role}${index}`, spec.size_bytes, { kind: spec.kind, unplugged }));
    const befell = { cancel: false, foreign_data: false, power_cuts: 0 };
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
  const app = await (own_process ? spawnTestApp(env) : startKillableApp(env, sabotage));

  return {
    scenario,
    temporal,
    host,
    app,
    candidates,
    work,
    /** The faults that have struck, in order. */
    struck: [] as string[],
    jobs: (): Promise<Job[]> => app.http.read('burnin'),
    start: ({ drive, surface_mode, stage_order }: (typeof candidates)[number]) =>
      app.http.post('burnin/start', {
        drive_ids: [drive.serial],
        confirm_serials: [drive.serial],
        erase_existing_data: drive.data?.label === OLD_DATA.label,
        surface_mode,
        stage_order,
      }),
    async close(): Promise<void> {
      await app.close();
      await host.close();
    },
  };
}
export type World = Awaited<ReturnType<typeof createWorld>>;
export type Subject = World['candidates'][number];
