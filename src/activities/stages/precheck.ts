import type { HostDrive } from '../../domain/drive/block-device.ts';
import { lockedDrive, objectToListing, objectToProbe } from '../../domain/drive/guard.ts';
import { formatBytes } from '../../domain/format.ts';
import { unknown } from '../../domain/job/job.ts';
import { modesOf } from '../../domain/scan/plan.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { hasSmartData } from '../../domain/smart/verdict.ts';
import { readSmart } from '../../jobs/read-smart.ts';
import { missingToolFor } from '../../jobs/start/survey.ts';
import type { HiddenArea } from '../../parsers/hidden-area.ts';
import { DISABLED, UNSUPPORTED } from '../../parsers/smartctl/problems.ts';
import { confirmationFact, smartBeforeFact } from '../../store/facts.ts';
import { over, refused, type Stage, type StageContext, type Turn } from '../stage.ts';
import { createRehearsal } from './surface/rehearsal.ts';

const SMART_TRIES = 3;
const TRY_AGAIN_MS = 2000;

/** Applies the guard, saves the baseline, which the supervisor then judges, and rehearses the scan. A hot drive waits here. */
export function precheck(context: StageContext): Stage {
  const { store, host, job } = context;
  const signatures = store.facts.get(job.id, confirmationFact)?.signatures;
  const modes = modesOf(job.stages);
  let guarded = false;
  let prepared = false;
  let failedReadings = 0;

  /** The rest of the guard runs on the host, in the rehearsal. */
  async function guard(drive: HostDrive): Promise<Turn | undefined> {
    const missing = await missingToolFor(host, job.stages);
    if (missing) return over(unknown('TOOL ERROR', missing));
    const objection =
      signatures && (objectToListing(drive) ?? objectToProbe(drive, await host.askTrueNas(drive), signatures));
    guarded = !objection;
    return objection ? refused(objection) : undefined;
  }

  async function takeBaseline(drive: HostDrive): Promise<Turn | undefined> {
    if (store.facts.get(job.id, smartBeforeFact)) return undefined;
    const { report, output, problem, needsDeviceType } = await readSmart(context, drive, {
      wake: true,
      longLogs: true,
    });
    if (modes.length > 0 && report?.locked) return refused(lockedDrive(drive));
    if (report && hasSmartData(report)) return saveBaseline(drive, report, output);
    if (problem === DISABLED.text) await host.enableSmart(drive);

    const hadData = hasSmartData(store.drives.get(drive.id)?.smart ?? null);
    const hasNone = !hadData && (needsDeviceType || problem === UNSUPPORTED.text);
    if (!hasNone && ++failedReadings < SMART_TRIES)
      return { is: 'working', text: 'Reading SMART', mark: '', reached: 0, wait_ms: TRY_AGAIN_MS };
    if (hadData || !(report || hasNone))
      return over(unknown('TOOL ERROR', `The drive's SMART can't be read. ${problem}`));
    store.jobs.warn(
      job.id,
      'no_smart',
      `The drive gives no SMART data, so its health and temperature are not watched. ${problem}`,
    );
    return undefined;
  }

  async function saveBaseline(drive: HostDrive, report: SmartReport, output: string): Promise<undefined> {
    const [farm, hidden] = await Promise.all([host.farmHours(drive), report.kind === 'ata' && host.hiddenArea(drive)]);
    const farm_hours = farm ?? report.farm_hours;
    context.assertCurrent();
    store.transaction(() => {
      const baseline = { ...report, farm_hours };
      store.facts.set(job.id, smartBeforeFact, baseline);
      store.drives.saveSmart(drive.id, {
        report: baseline,
        output,
        deviceType: store.drives.get(drive.id)?.device_type ?? null,
      });
      store.logs.append(job.id, output);
      if (hidden) store.jobs.warn(job.id, 'hidden_area', describeHiddenArea(hidden));
      if (modes.includes('thorough') && report.solid_state) {
        const cost = formatBytes(4 * job.size_bytes);
        store.jobs.warn(
          job.id,
          'ssd',
          `This is an SSD. A thorough scan writes all of it four times, which uses ${cost} of its endurance; the fast mode writes it once.`,
        );
      }
    });
  }

  return {
    async prepare(drive) {
      const turn = prepared ? undefined : ((guarded ? undefined : await guard(drive)) ?? (await takeBaseline(drive)));
      prepared = !turn;
      return turn;
    },
    turn: createRehearsal(context, modes, signatures ?? []),
    reusesReadings: true,
    halt: async () => {},
  };
}

function describeHiddenArea({ hpa, dco }: HiddenArea): string {
  const areas = [
    hpa && `${formatBytes(hpa)} in a host protected area (HPA)`,
    dco && `${formatBytes(dco)} by a device configuration overlay (DCO)`,
  ];
  return `The drive hides ${areas.filter(Boolean).join(' and ')}. A surface scan neither tests nor erases that, and it is left as it is.`;
}
