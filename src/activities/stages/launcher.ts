import type { StepReport } from '../../domain/scan/step-report.ts';
import type { Task } from '../../domain/scan/task.ts';
import type { StepDrives, StepName } from '../../host/steps.ts';
import type { StageContext } from '../stage.ts';
import { createGapWatch } from './gap-watch.ts';

export const STEP_LOST = 'The host has no record of the last step, as after a reboot, so it runs again.';
export const STEP_STOPPED = 'The step was stopped on the host, and runs again.';

/**
 * Runs the steps of a scan or a rescue on the host. A step outlives the attempt that launched it, so how it stands is
 * always asked there. `checkpoint` gives the stage's latest, which it commits before each launch.
 */
export function createLauncher(context: StageContext, checkpoint: () => { launch: number; launched: boolean }) {
  const { host, job } = context;
  const gaps = createGapWatch(context);
  const name = (): StepName => ({ runId: job.run_id, launch: checkpoint().launch });
  /** Of this attempt's own launch. Both are set once the host has answered it. */
  let launched: { said?: string; connection?: string } | undefined;
  const connection = () => host.status().since;

  return {
    name,
    /** Wakes the stage when the step is over. `signatures` are those that its guard may allow. */
    launch(drives: StepDrives, signatures: string[], taskFor: (afterGap: boolean) => Task): void {
      const afterGap = 'source' in drives ? gaps.launch(drives.source, drives.target) : gaps.launch(drives);
      const step = host.runStep(name(), drives, signatures, taskFor(afterGap));
      const own: typeof launched = {};
      launched = own;
      step
        .then((said) => Object.assign(own, { said, connection: connection() }))
        .catch(() => {
          if (launched === own) launched = undefined;
        })
        .finally(context.wake);
    },
    /** A step that is absent and not at work could not be started, if the host `said` so, or else is lost. */
    async look(): Promise<{ report: StepReport; atWork: boolean; said: string | undefined }> {
      const askedAt = Date.now();
      const { said, connection: answeredOn } = launched ?? {};
      const underWay = launched !== undefined && said === undefined;
      const report = await host.stepReport(name());
      context.assertCurrent();
      if (report.state === 'running') gaps.held(askedAt);
      const atWork = report.state === 'running' || (report.state === 'absent' && underWay);
      // A step that ran is answered too. If the connection has changed since, a reboot may have taken its log.
      return { report, atWork, said: answeredOn === connection() ? said : undefined };
    },
    /** The step had its drives to its end, so one that is launched at once follows no gap. */
    finished: gaps.finished,
    /** Returns whether there was a step to stop. The next follows a gap either way. */
    async stop(): Promise<boolean> {
      gaps.open();
      if (!checkpoint().launched) return false;
      await host.stopSteps(name());
      context.assertCurrent();
      return true;
    },
  };
}
