import { randomUUID } from 'node:crypto';
import { nextStep, unbegun } from '../../src/domain/scan/checkpoint.ts';
import { listMarks } from '../../src/domain/scan/marks.ts';
import { planScan } from '../../src/domain/scan/plan.ts';
import { driveRehearsal } from '../../src/domain/scan/rehearsal.ts';
import { taskFor } from '../../src/domain/scan/task.ts';

/** A scan of a listed drive with no app around it. `run` launches one step, and gives its report. */
export function scanOn(host, drive, mode = 'thorough') {
  const plan = planScan(drive.size_bytes, mode);
  const scan = unbegun(plan);
  const name = { runId: randomUUID(), launch: 0 };
  async function launch(task, signatures = []) {
    const own = { ...name, launch: ++name.launch };
    await host.runStep(own, drive, signatures, task);
    return host.stepReport(own);
  }
  return Object.assign(scan, {
    name,
    run: (step = plan.steps[1], signatures = []) => launch(taskFor(scan, step, name.runId), signatures),
    /** The checkpoint's step, as it is launched after a gap. */
    afterGap: () => launch({ ...taskFor(scan, nextStep(scan), name.runId), MARKS: listMarks(scan) }),
    stop: () => host.stopSteps(name),
    rehearse: () => launch(driveRehearsal(drive.size_bytes, mode, name.runId)),
  });
}
