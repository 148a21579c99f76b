import { createBurnInActivities } from '../activities/burn-in.ts';
import { createScheduleActivities } from '../activities/schedules.ts';
import { createAttempts } from '../jobs/attempts.ts';
import { createControl } from '../jobs/control.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { createHostControl } from '../jobs/hosts/control.ts';
import { createHosts } from '../jobs/hosts/hosts.ts';
import { createWorkflows } from '../jobs/runs/workflows.ts';
import { createScheduleControl } from '../jobs/schedules/control.ts';
import { createLocks } from '../jobs/start/locks.ts';
import { createDispatcher } from '../monitor/dispatcher.ts';
import { createHostWatch } from '../monitor/host-watch.ts';
import { createPoll } from '../monitor/poll.ts';
import { createReconciler } from '../monitor/reconciler.ts';
import type { ErrandDependencies } from '../monitor/temporal-errand.ts';
import { createTimetable } from '../monitor/timetable.ts';

/** The hosts, the jobs and the loops that look after them. `start` waits for neither a host nor Temporal. */
export function createEngine(dependencies: ErrandDependencies) {
  const { store, settings, client, tenancy, log } = dependencies;
  const hosts = createHosts(store, settings);
  const attempts = createAttempts();
  const engine: Engine = {
    store,
    settings,
    hosts,
    log,
    attempts,
    tenancy,
    workflows: createWorkflows({ client, store, settings, tenancy }),
    oneStartAtATime: createLocks(),
  };
  const loops = [createDispatcher, createReconciler].map((create) => create(engine));
  const control = createControl(engine);
  const timetable = createTimetable(dependencies);

  return {
    hosts,
    hostControl: createHostControl(engine),
    workflows: engine.workflows,
    control,
    schedules: createScheduleControl(store, control, timetable),
    activities: { ...createBurnInActivities(engine), ...createScheduleActivities(engine) },
    start(): void {
      hosts.onEach((host) => {
        for (const create of [createHostWatch, createPoll]) {
          const loop = create({ ...engine, host });
          host.gone.addEventListener('abort', loop.stop);
          loop.start();
        }
      });
      for (const loop of loops) loop.start();
      void timetable.start();
    },
    /** What runs on a host is left running, for the next start to attach to. */
    async stop(): Promise<void> {
      for (const loop of loops) loop.stop();
      const left = attempts.interruptAll();
      hosts.close();
      await Promise.all([left, timetable.stop()]);
    },
  };
}
