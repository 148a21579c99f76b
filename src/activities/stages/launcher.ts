import type { StepReport } from '../../domain/scan/step-report.ts';
import type { StepName } from '../../host/steps.ts';
import type { StageContext } from '../stage.ts';

/** A step outlives the attempt that launched it, so how it stands is always asked of the host. */
export function createLauncher(context: StageContext) {
  /** Of this attempt's own launch. `said` is set once the host has answered it. */
  let launched: { said?: string } | undefined;

  return {
    /** Wakes the stage when the step is over. */
    watch(step: Promise<string>): void {
      const own: typeof launched = {};
      launched = own;
      step
        .then((said) => Object.assign(own, { said }))
        .catch(() => {
          if (launched === own) launched = undefined;
        })
        .finally(context.wake);
    },
    /** A step that is absent and not at work could not be started, if the host `said` so, or else is lost. */
    async look(name: StepName): Promise<{ report: StepReport; atWork: boolean; said: string | undefined }> {
      const said = launched?.said;
      const underWay = launched !== undefined && said === undefined;
      const report = await context.host.stepReport(name);
      context.assertCurrent();
      return { report, said, atWork: report.state === 'running' || (report.state === 'absent' && underWay) };
    },
  };
}
