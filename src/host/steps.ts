import { randomUUID } from 'node:crypto';
import type { HostDrive } from '../domain/drive/block-device.ts';
import type { SurfaceMode } from '../domain/job/job.ts';
import { fileRehearsal, judgeFileRehearsal } from '../domain/scan/rehearsal.ts';
import type { StepReport } from '../domain/scan/step-report.ts';
import type { Task } from '../domain/scan/task.ts';
import { parseStepLog } from '../parsers/step-log.ts';
import { outputOf, recognitionOf, type Session, withDeadline } from './session.ts';

/** One launch of one job, by which the host knows it. */
export interface StepName {
  runId: string;
  launch: number;
}

function variablesOf({ device, paths }: HostDrive, prefix = '') {
  const [NAME, FINGERPRINT, SMART_SERIAL, SMART_TYPE] = recognitionOf(device);
  const own = {
    NAME,
    OTHER_NAMES: paths
      .slice(1)
      .map(({ name }) => name)
      .join(' '),
    FINGERPRINT,
    SMART_SERIAL,
    SMART_TYPE,
    SIZE: device.size_bytes,
  };
  return Object.fromEntries(Object.entries(own).map(([name, value]) => [prefix + name, value]));
}

/** The drive that a step works on, or the two of a rescue, whose `target` may be an image instead. */
export type StepDrives = HostDrive | { source: HostDrive; target?: HostDrive };

function variablesFor(drives: StepDrives) {
  if (!('source' in drives)) return { ...variablesOf(drives), SECTOR: drives.device.sector_bytes };
  const { source, target } = drives;
  const { size_bytes: SIZE, sector_bytes: SECTOR } = source.device;
  return { ...variablesOf(source, 'SOURCE_'), SIZE, SECTOR, ...(target && variablesOf(target)) };
}

/** Settles when the step is over, with what was said if it could not be started. */
export async function runStep(
  session: Session,
  { runId, launch }: StepName,
  drives: StepDrives,
  signatures: string[],
  task: Task,
): Promise<string> {
  const variables = { JOB: runId, STEP: launch, ...variablesFor(drives), SIGNATURES: signatures, ...task };
  return (await session.launch(variables)).output.trim();
}

export const stepReport = async (session: Session, { runId, launch }: StepName): Promise<StepReport> =>
  parseStepLog(outputOf(await session.call('step_status', runId, launch), "read a step's log"));

/** Runs each kind of a scan's steps on a small file, launched as real ones are. Gives a failure's cause and cure. */
export async function rehearseOnFile(session: Session, mode: SurfaceMode): Promise<string | null> {
  const name = { runId: randomUUID(), launch: 1 };
  try {
    const launched = session.launch({ JOB: name.runId, STEP: name.launch, ...fileRehearsal(mode, name.runId) });
    const { output } = await withDeadline(launched, 'a rehearsal');
    return judgeFileRehearsal(mode, await stepReport(session, name), output.trim());
  } finally {
    await session.call('end_job', name.runId).catch(() => {});
  }
}
