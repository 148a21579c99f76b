import type { HostDrive } from '../domain/drive/block-device.ts';
import type { StepReport } from '../domain/scan/step-report.ts';
import type { Task } from '../domain/scan/task.ts';
import { parseStepLog } from '../parsers/step-log.ts';
import { outputOf, type Session } from './session.ts';

/** One launch of one job, by which the host knows it. */
export interface StepName {
  runId: string;
  launch: number;
}

/** Settles when the step is over, with what was said if it could not be started. */
export async function runStep(
  session: Session,
  { runId, launch }: StepName,
  { device, other_names }: HostDrive,
  signatures: string[],
  task: Task,
): Promise<string> {
  const { output } = await session.launch({
    JOB: runId,
    STEP: launch,
    NAME: device.name,
    OTHER_NAMES: other_names.join(' '),
    FINGERPRINT: device.fingerprint,
    SMART_SERIAL: device.serial_from_smart ? device.serial : '',
    SMART_TYPE: device.smart_type ?? '',
    SIZE: device.size_bytes,
    SECTOR: device.sector_bytes,
    SIGNATURES: signatures,
    ...task,
  });
  return output.trim();
}

export const stepReport = async (session: Session, { runId, launch }: StepName): Promise<StepReport> =>
  parseStepLog(outputOf(await session.call('step_status', runId, launch), "read a step's log"));
