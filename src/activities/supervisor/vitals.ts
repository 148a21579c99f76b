import type { HostDrive } from '../../domain/drive/block-device.ts';
import { failed, type Outcome } from '../../domain/job/job.ts';
import { runsSteps } from '../../domain/job/named-plans.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import { LOCKED } from '../../domain/smart/cautions.ts';
import { withLongLogs } from '../../domain/smart/long-logs.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { growthBaseline, hasSmartData, judgeSmart } from '../../domain/smart/verdict.ts';
import { readSmart } from '../../jobs/read-smart.ts';
import { smartAfterFact, smartBeforeFact } from '../../store/facts.ts';
import { over, type Stage, type StageContext, type Turn } from '../stage.ts';
import { pauseForHeat } from './heat.ts';
import { createHeatOnly } from './heat-only.ts';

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

  async function examine(drive: HostDrive, longLogs: boolean): Promise<Turn | undefined> {
    const baseline = store.facts.get(job.id, smartBeforeFact);
    // The precheck has found that this drive has no SMART.
    if (job.kind === 'burnin' && !baseline) return undefined;
    const reading = await readSmart(context, drive, { wake: true, longLogs });
    context.assertCurrent();
    // A drive with a password locks itself at a power cut. That must not cost the scan its days.
    if (reading.report?.locked && runsSteps({ stage_name: context.name }))
      return { is: 'blocked', text: `${LOCKED} The scan goes on once it is unlocked, with hdparm --security-unlock.` };
    if (!reading.report || !hasSmartData(reading.report)) {
      const hadData = hasSmartData(store.drives.get(drive.id)?.smart ?? null);
      return baseline || hadData
        ? { is: 'blocked', text: `The drive's SMART can't be read. ${reading.problem}` }
        : undefined;
    }
    const previous = store.facts.get(job.id, smartAfterFact);
    const latest = withLongLogs(reading.report, previous ?? baseline);
    report = latest;
    const outcome = store.transaction(() => {
      store.facts.set(job.id, smartAfterFact, latest);
      if (latest.temperature_c !== null) store.samples.add(job.id, latest.temperature_c);
      return baseline && judge(latest, growthBaseline(baseline, previous));
    });
    // What a seller or a maker will want to see.
    if (longLogs && (outcome || stage.readsLongLogs)) store.logs.append(job.id, reading.output);
    return outcome ? over(outcome) : pauseForHeat(context, stage, drive, latest);
  }

  const look = job.kind === 'rescue' ? createHeatOnly(context, stage) : examine;

  return {
    report: () => report,
    dueInMs: () => clearedAt + slowPollMs(settings.current()) - performance.now(),
    /** Returns a turn if the stage may not take its own. */
    async check(drive: HostDrive, longLogs = false): Promise<Turn | undefined> {
      clearedAt = Number.NEGATIVE_INFINITY;
      const turn = await look(drive, longLogs);
      if (!turn) clearedAt = performance.now();
      return turn;
    },
  };
}
export type Vitals = ReturnType<typeof createVitals>;
