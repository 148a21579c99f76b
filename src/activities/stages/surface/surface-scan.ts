import type { HostDrive } from '../../../domain/drive/block-device.ts';
import { objection } from '../../../domain/drive/guard.ts';
import { objectToSharing } from '../../../domain/drive/sharing.ts';
import type { Job } from '../../../domain/job/job.ts';
import { stageWrites } from '../../../domain/job/named-plans.ts';
import { nextLaunch, nextStep } from '../../../domain/scan/checkpoint.ts';
import type { Step } from '../../../domain/scan/plan.ts';
import { advance, rule } from '../../../domain/scan/rules.ts';
import { taskFor } from '../../../domain/scan/task.ts';
import { pollMs } from '../../../jobs/dependencies.ts';
import { locate } from '../../../jobs/locate.ts';
import { confirmationFact } from '../../../store/facts.ts';
import { over, refused, type Stage, type StageContext, type Turn } from '../../stage.ts';
import { createLauncher, STEP_LOST } from '../launcher.ts';
import { createGuardReader } from './guard-reader.ts';
import { createMarkReader } from './mark-reader.ts';
import { createMeter } from './meter.ts';
import { createScanRecord } from './scan-record.ts';

/** What the scan may clear. Once an earlier scan of this job has cleared them, any signature is someone else's. */
function erasable({ store, job, position }: StageContext): string[] | undefined {
  const confirmed = store.facts.get(job.id, confirmationFact)?.signatures ?? undefined;
  const ranHere = ({ finished_at }: Job['stages'][number]) => (finished_at ?? '') >= job.created_at;
  return confirmed && job.stages.slice(0, position).filter(stageWrites).some(ranHere) ? [] : confirmed;
}

/** Launches one step of the plan at a time on the host, and moves the checkpoint when the step's log proves it. */
export function surfaceScan(context: StageContext): Stage {
  const { store, host, hosts, job } = context;
  const writes = stageWrites({ stage_name: context.name });
  const confirmed = writes ? erasable(context) : [];
  const record = createScanRecord(context);
  const meter = createMeter(context, record);
  const guard = createGuardReader(context, writes);
  const marks = createMarkReader(context, record);
  const launcher = createLauncher(context, () => record.scan().checkpoint);

  function launch(drive: HostDrive, step: Step, signatures: string[]): Turn {
    const scan = record.scan();
    context.assertCurrent();
    record.save({ ...scan.checkpoint, launch: nextLaunch(scan.checkpoint), launched: true });
    launcher.launch(drive, step.task === 'clear' ? signatures : [], (afterGap) => ({
      ...taskFor(scan, step, job.run_id),
      MARKS: afterGap ? marks.list() : [],
    }));
    meter.restart();
    return guard.pending() ?? meter.working(step, null);
  }

  async function follow(drive: HostDrive, step: Step): Promise<Turn> {
    const { report, atWork, said } = await launcher.look();
    marks.notice(report);
    if (report.position) guard.letThrough();
    if (atWork) return guard.pending() ?? meter.working(step, report.position);

    const notLaunched = { ...record.scan().checkpoint, launched: false };
    if (report.state === 'absent') {
      // A step that was lost may have read the marks, and consent to erase holds for one reading.
      record.save({ ...notLaunched, may_erase: notLaunched.may_erase && said !== undefined });
      if (said !== undefined) return guard.blocked(`The host could not start the scan. ${said}`);
      meter.repeat();
      store.logs.append(job.id, STEP_LOST);
      return { is: 'again' };
    }
    const stopped = await guard.read(drive, report, launcher.name());
    context.assertCurrent();
    if (stopped) {
      if (stopped.is !== 'over') record.save(notLaunched);
      return stopped;
    }
    if (report.end?.how === 'marks') return marks.judge(drive, report);
    // Clearing reads no marks, so it closes no gap.
    if (report.end?.how === 'finished' && step.task !== 'clear') launcher.finished();
    const ruling = rule(record.scan(), step, report);
    record.apply(step, report, ruling);
    return ruling.outcome ? over(ruling.outcome) : { is: 'again' };
  }

  async function halt(): Promise<void> {
    if (await launcher.stop()) record.save({ ...record.scan().checkpoint, launched: false, may_erase: false });
  }

  /** The guard on one host can't see what another does with the drive. Each host's poll keeps its listing this new. */
  async function yieldToOtherHosts(drive: HostDrive): Promise<Turn | undefined> {
    await hosts.listBriefly(2 * pollMs(context), host.id);
    const sharing = objectToSharing(host.id, store.sightings.elsewhere(host.id, drive));
    if (!sharing) return undefined;
    // A drive that was pulled from here and plugged in there is in this host's old listing too.
    if (!(await locate(context, job, pollMs(context)))) return { is: 'again' };
    await halt();
    return { is: 'away', text: `Nothing is written to the drive. ${sharing}` };
  }

  return {
    reusesReadings: true,
    halt,

    async turn(drive) {
      if (!confirmed) return refused(objection('NOT CONFIRMED', drive, 'Its serial was not confirmed for a scan.'));
      const objected = (await guard.readListing(drive)) ?? (writes && (await yieldToOtherHosts(drive)));
      if (objected) return objected;

      const scan = record.scan();
      const { checkpoint } = scan;
      const step = nextStep(scan);
      if (!step) return record.conclude();
      if (checkpoint.launched) return follow(drive, step);
      if (step.task !== 'clear' || confirmed.length > 0) return launch(drive, step, confirmed);
      record.save(advance(checkpoint, step));
      return { is: 'again' };
    },
  };
}
