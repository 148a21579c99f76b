import { randomUUID } from 'node:crypto';
import type { SurfaceMode } from '../domain/job/job.ts';
import { fileRehearsal, judgeFileRehearsal } from '../domain/scan/rehearsal.ts';
import { type Session, withDeadline } from './session.ts';
import { stepReport } from './steps.ts';

/** Runs each kind of step of a scan on a small file, by the way that real ones take. Returns the cause and the cure of a failure. */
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
