import { jobAlert } from '../../domain/alerts/alert.ts';
import type { HostDrive } from '../../domain/drive/block-device.ts';
import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { counted } from '../../domain/format.ts';
import { failed, type Job, type Outcome } from '../../domain/job/job.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { hasSmartData, judgeSmart } from '../../domain/smart/verdict.ts';
import { readSmart } from '../../jobs/read-smart.ts';
import { heatFact } from '../../jobs/resume-facts.ts';
import { showState } from '../../jobs/state-changes.ts';
import { smartAfterFact, smartBeforeFact } from '../../store/facts.ts';
import { over, type Stage, type StageContext, type Turn } from '../stage.ts';

/** Reads and judges the SMART of a drive under test, and pauses the stage while the drive is too hot. */
export function createVitals(context: StageContext, stage: Stage) {
  const { store, settings, job } = context;
  let report: SmartReport | null = null;
  let clearedAt = Number.NEGATIVE_INFINITY;

  function judge(latest: SmartReport, baseline: SmartReport): Outcome | undefined {
    const findings = judgeSmart(latest, { policy: job.policy, baseline });
    // In a self-test's stage a new failed entry is the job's own, and the stage says so.
    const ownTest = context.name.endsWith('_smart');
    for (const { key, severity, text } of findings) {
      if (severity === 'warn' && !(ownTest && key === 'later_self_test')) store.jobs.warn(job.id, key, text);
    }
    const [worst] = findings;
    return worst?.severity === 'fail' && worst.reason ? failed(worst.reason, worst.text) : undefined;
  }

  async function cool(drive: HostDrive, latest: SmartReport): Promise<Turn | undefined> {
    const heat = store.facts.get(job.id, heatFact) ?? { paused: false, pauses: 0 };
    const { critical, resume } = temperatureLimits(latest, settings.current());
    const celsius = latest.temperature_c;
    const tooHot = celsius !== null && (heat.paused ? celsius > resume : celsius >= critical);
    if (!stage.halt || !tooHot) {
      if (heat.paused) store.facts.set(job.id, heatFact, { ...heat, paused: false });
      return undefined;
    }
    await stage.halt(drive, latest);
    context.assertCurrent();
    const text = `The drive is at ${celsius} °C, and its limit is ${critical} °C. It goes on at ${resume} °C. Improve its cooling.`;
    if (!heat.paused) {
      const pauses = heat.pauses + 1;
      store.transaction(() => {
        store.facts.set(job.id, heatFact, { paused: true, pauses });
        showState(store, job.id, 'paused', text);
        store.jobs.warn(
          job.id,
          'heat',
          `The job made ${counted(pauses, 'pause')} for heat, the last at ${celsius} °C; the limit is ${critical} °C.`,
        );
        store.alerts.raise(jobAlert('drive_too_hot', store.jobs.get(job.id) as Job, occasionOf(pauses)));
      });
    }
    return { is: 'hot', text };
  }

  async function examine(drive: HostDrive): Promise<Turn | undefined> {
    const baseline = store.facts.get(job.id, smartBeforeFact);
    // The precheck has found that this drive has no SMART.
    if (job.kind === 'burnin' && !baseline) return undefined;
    const reading = await readSmart(context, drive, true);
    context.assertCurrent();
    if (!reading.report || !hasSmartData(reading.report)) {
      const hadData = hasSmartData(store.drives.get(drive.id)?.smart ?? null);
      return baseline || hadData
        ? { is: 'blocked', text: `The drive's SMART can't be read. ${reading.problem}` }
        : undefined;
    }
    const latest = reading.report;
    report = latest;
    const outcome = store.transaction(() => {
      store.facts.set(job.id, smartAfterFact, latest);
      if (latest.temperature_c !== null) store.samples.add(job.id, latest.temperature_c);
      return baseline && judge(latest, baseline);
    });
    return outcome ? over(outcome) : cool(drive, latest);
  }

  return {
    report: () => report,
    dueInMs: () => clearedAt + slowPollMs(settings.current()) - performance.now(),
    /** Returns a turn if the stage may not take its own. */
    async check(drive: HostDrive): Promise<Turn | undefined> {
      clearedAt = Number.NEGATIVE_INFINITY;
      const turn = await examine(drive);
      if (!turn) clearedAt = performance.now();
      return turn;
    },
  };
}

/** A drive that keeps pausing alerts the first three times, and then each time that the count has doubled. */
const occasionOf = (pauses: number): string => `${pauses < 4 ? pauses : 2 ** Math.floor(Math.log2(pauses))}`;
