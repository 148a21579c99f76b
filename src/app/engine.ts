import pLimit from 'p-limit';
import { createBurnInActivities } from '../activities/burn-in.ts';
import { listedDriveSchema } from '../domain/drive/drive.ts';
import { createHost } from '../host/host.ts';
import { createAttempts } from '../jobs/attempts.ts';
import { createControl } from '../jobs/control.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { createWorkflows } from '../jobs/workflows.ts';
import type { RelayDependencies } from '../monitor/alert-relay.ts';
import { createDispatcher } from '../monitor/dispatcher.ts';
import { createHostWatch } from '../monitor/host-watch.ts';
import { createPoll } from '../monitor/poll.ts';
import { createReconciler } from '../monitor/reconciler.ts';

/** The host, the jobs and the loops that look after them. `start` waits for neither the host nor Temporal. */
export function createEngine({ store, settings, client, tenancy, log }: RelayDependencies) {
  const host = createHost({
    settings,
    recall: store.drives.get,
    onListed: (drives) => store.drives.saveInventory(drives.map((drive) => listedDriveSchema.parse(drive))),
  });
  const attempts = createAttempts();
  const engine: Engine = {
    store,
    settings,
    host,
    log,
    attempts,
    tenancy,
    workflows: createWorkflows({ client, store, settings, tenancy }),
    oneStartAtATime: pLimit(1),
  };
  const loops = [createHostWatch, createPoll, createDispatcher, createReconciler].map((create) => create(engine));

  return {
    host,
    workflows: engine.workflows,
    control: createControl(engine),
    activities: createBurnInActivities(engine),
    start(): void {
      for (const loop of loops) loop.start();
    },
    /** What runs on the host is left running, for the next start to attach to. */
    async stop(): Promise<void> {
      for (const loop of loops) loop.stop();
      const left = attempts.interruptAll();
      host.close();
      await left;
    },
  };
}
