import type { HostDrive } from '../../../domain/drive/block-device.ts';
import { goneMarks } from '../../../domain/drive/guard.ts';
import { counted } from '../../../domain/format.ts';
import { ruleOnMarks } from '../../../domain/scan/mark-rules.ts';
import { type Findings, listMarks } from '../../../domain/scan/marks.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { over, refused, type StageContext, type Turn } from '../../stage.ts';
import type { ScanRecord } from './scan-record.ts';

/** Has the scan's marks read back after a gap, and makes a turn of what the host found. */
export function createMarkReader({ store, job }: StageContext, record: ScanRecord) {
  /** The reading that was judged last, until a step gets past the marks. */
  let earlier: Findings | undefined;
  let loggedLaunch: number | undefined;

  /** For each look at a step. */
  function notice({ read_back }: StepReport): void {
    if (read_back.passed === null) return;
    const { checkpoint } = record.scan();
    earlier = undefined;
    if (checkpoint.may_erase) record.save({ ...checkpoint, may_erase: false });
    // Before its first segment a scan has no marks, and looks only for signs that the checkpoint is behind.
    if (loggedLaunch === checkpoint.launch || checkpoint.step <= 1) return;
    loggedLaunch = checkpoint.launch;
    const places = counted(read_back.passed, 'place');
    store.logs.append(job.id, `After a gap, the scan's marks were read back in ${places}. It goes on.`);
  }

  /** For a step that ended at the marks. */
  function judge(drive: HostDrive, { read_back }: StepReport): Turn {
    const ruling = ruleOnMarks(record.scan(), read_back.found, earlier);
    if ('gone' in ruling) return refused(goneMarks(drive, ruling.gone));
    earlier = read_back.found;
    record.commit(ruling, [ruling.note]);
    return ruling.outcome ? over(ruling.outcome) : { is: 'again' };
  }

  return {
    notice,
    judge,
    /** For the launch that follows a gap. */
    list(): string[] {
      const marks = listMarks(record.scan(), earlier);
      if (marks.length === 0) earlier = undefined;
      return marks;
    },
  };
}
