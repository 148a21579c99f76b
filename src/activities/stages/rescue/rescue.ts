import { describeUse } from '../../../domain/drive/availability.ts';
import type { HostDrive } from '../../../domain/drive/block-device.ts';
import { BUSY, describeSignatures, objectToListing } from '../../../domain/drive/guard.ts';
import { objectToSharing } from '../../../domain/drive/sharing.ts';
import { formatNumber } from '../../../domain/format.ts';
import { unknown } from '../../../domain/job/job.ts';
import { objectToSource } from '../../../domain/rescue/guard.ts';
import { ruleOnCopy } from '../../../domain/rescue/rules.ts';
import { confirmedSignatures, isOpening, rescueTask } from '../../../domain/rescue/task.ts';
import { GO_ON_BY_MAPFILE } from '../../../domain/rescue/words.ts';
import { nextLaunch } from '../../../domain/scan/checkpoint.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { pollMs } from '../../../jobs/dependencies.ts';
import { locate, locateTarget } from '../../../jobs/locate.ts';
import { parseUse } from '../../../parsers/linux-inventory.ts';
import { nextLookMs, over, type Stage, type StageContext, type Turn } from '../../stage.ts';
import { createLauncher, STEP_LOST, STEP_STOPPED } from '../launcher.ts';
import { createRescueRecord } from './rescue-record.ts';
import { createWaits } from './waits.ts';

const AGAIN: Turn = { is: 'again' };

/** Launches one step of copying at a time, and marks its ranges when the target has been flushed after them. */
export function rescue(context: StageContext): Stage {
  const { store, host, hosts, job } = context;
  const record = createRescueRecord(context);
  const waits = createWaits(context);
  const launcher = createLauncher(context, () => record.standing().checkpoint);
  const notAttached = (which: string) =>
    waits.quietly(`The ${which} is not attached to the host. It goes on when the drive is back.`);
  const working = (position: StepReport['position']) =>
    waits.pending() ?? { ...record.working(position), wait_ms: nextLookMs(0) };

  /** What the inventory has against a step. */
  function objectToDrives(source: HostDrive, target: HostDrive | undefined): string | undefined {
    const [ofSource, ofTarget] = [objectToSource(source), target && objectToListing(target)];
    if (ofSource?.reason === 'DRIVE IN USE' && !isOpening(record.standing()))
      store.jobs.warn(job.id, 'torn', 'The source was in use meanwhile. If it was written to, the copy is torn.');
    if (ofSource) return `The source, ${ofSource.text}`;
    if (ofTarget) return `The target, ${ofTarget.text}`;
    const sharing = target && objectToSharing(host.id, store.sightings.elsewhere(host.id, target));
    return sharing ? `Nothing is written to the target. ${sharing}` : undefined;
  }

  async function launch(source: HostDrive): Promise<Turn> {
    const target = job.target_id === null ? undefined : await locateTarget(context, job);
    if (job.target_id !== null && !target) return notAttached('target');
    if (target) await hosts.listBriefly(2 * pollMs(context), host.id);
    const objected = objectToDrives(source, target);
    if (objected) return waits.alerting(objected);

    context.assertCurrent();
    record.save({ launch: nextLaunch(record.standing().checkpoint), launched: true });
    const standing = record.standing();
    launcher.launch({ source, target }, confirmedSignatures(standing), (afterGap) =>
      rescueTask(standing, record.work(), afterGap || standing.checkpoint.lost),
    );
    return working(null);
  }

  function foreignData(found: string): Turn {
    const cure = isOpening(record.standing())
      ? 'If it may be overwritten, start again with erase_existing_data.'
      : `The host may have mounted or assembled the copy, or the drive loses what is written to it. ${GO_ON_BY_MAPFILE}`;
    return over(unknown('DRIVE HAS DATA', `The target ${job.target_id} ${found}. It was left as it is. ${cure}`));
  }

  /** Undefined for a step that got past the guard, and still had its drives at its end. */
  async function readGuard({ end }: StepReport): Promise<Turn | undefined> {
    const at = () => `at byte ${formatNumber(Number(end?.detail))}`;
    switch (end?.how) {
      case 'data':
        return foreignData(`holds data that this job did not copy: ${describeSignatures([end.detail])}`);
      case 'changed':
        return job.image_path ? waits.on('image') : foreignData(`no longer holds what this job left there, ${at()}`);
      case 'differs': {
        const text = `The target ${job.target_id} doesn't hold what the mapfile calls finished: ${at()} it differs from the source. Nothing was written. Choose the target of that rescue, or start without the mapfile.`;
        return over(unknown('DRIVE UNUSABLE', text));
      }
      case 'waits':
        return waits.on(end.detail === 'full' || end.detail === 'image' ? end.detail : 'silent');
      case 'used':
      case 'busy': {
        // The holder may be this job's own earlier step, which arrived late.
        await host.stopSteps(launcher.name());
        const [source, target] = [await locate(context, job, 0), await locateTarget(context, job)];
        const [use] = parseUse(end.detail);
        const unnamed = `The source or the target is in use. ${use ? describeUse(use) : BUSY}`;
        return waits.alerting((source && objectToDrives(source, target)) ?? unnamed);
      }
      case 'moved':
        for (const drive of [await locate(context, job), await locateTarget(context, job)])
          if (drive) await host.distrust(drive);
        return waits.quietly('A drive stopped answering under its name. It goes on when the drive is back.');
      case 'unchecked':
        return waits.blocked(`Nothing is written until the guard can check the target: ${end.detail}.`);
      case 'stopped':
        return waits.blocked(STEP_STOPPED);
      default:
        return undefined;
    }
  }

  async function follow(): Promise<Turn> {
    const { report, atWork, said } = await launcher.look();
    if (report.position?.percent) waits.end();
    if (atWork) return working(report.position);

    const { lost } = record.standing().checkpoint;
    if (report.state === 'absent') {
      record.save({ launched: false, lost: lost || said === undefined });
      if (said !== undefined) return waits.blocked(`The host could not start the copy. ${said}`);
      store.logs.append(job.id, STEP_LOST);
      return AGAIN;
    }
    const stopped = await readGuard(report);
    context.assertCurrent();
    if (stopped) {
      if (stopped.is !== 'over') record.save({ launched: false, lost: lost || report.copy.began });
      return stopped;
    }
    const ruling = ruleOnCopy(record.standing(), record.work(), report);
    record.apply(ruling, report.output);
    if (ruling.outcome) return over(ruling.outcome);
    if (ruling.waits) return waits.on(ruling.waits);
    if (!ruling.checkpoint.lost) launcher.finished();
    waits.end();
    return AGAIN;
  }

  return {
    reusesReadings: true,
    turn: (source) => (record.standing().checkpoint.launched ? follow() : launch(source)),
    // A drive that hangs may need a reboot, which would wipe out what the step has to tell of that.
    withoutDrive: async () => (record.standing().checkpoint.launched ? follow() : notAttached('source')),
    async halt() {
      if (await launcher.stop()) record.save({ launched: false, lost: true });
    },
  };
}
