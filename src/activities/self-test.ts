import type { HostDrive } from '../domain/block-device.ts';
import { failed, unknown } from '../domain/job.ts';
import { expectedSeconds, selfTestProgress } from '../domain/progress.ts';
import { selfTestOutcome } from '../domain/self-test.ts';
import type { SelfTestType, SmartReport } from '../domain/smart-report.ts';
import { type SelfTestRun, selfTestFact } from '../jobs/facts.ts';
import { workloadOf } from './show.ts';
import { nextLookMs, over, type Stage, type StageContext, type Turn, type Working } from './stage.ts';

const MAX_RESTARTS = 3;
// A test begins again after a pause. So far that is progress; later only new ground is, or a hot drive would never end.
const FRESH_STARTS_AFTER_HEAT = 5;
const KEEP_AWAKE_MS = 60_000;
// A drive's log can lag behind its status.
const UNCLEAR_MS = 20_000;
const FAILURE = { short: 'SHORT SMART', long: 'LONG SMART' } as const;

export const selfTest =
  (type: SelfTestType) =>
  (context: StageContext): Stage => {
    const { store, host, job, name } = context;
    const saved = store.facts.get(job.id, selfTestFact);
    let run: SelfTestRun =
      saved?.type === type
        ? saved
        : { type, phase: 'idle', lost_runs: 0, pauses: 0, log_before: null, saw_running: false, started_at: 0 };
    let awakeAt = 0;
    let unclearSince: number | undefined;

    function save(change: Partial<SelfTestRun>): void {
      context.assertCurrent();
      run = { ...run, ...change };
      store.facts.set(job.id, selfTestFact, run);
    }
    const estimate = (stage = name) => expectedSeconds(stage, workloadOf(context));
    const outcomeIn = (report: SmartReport) =>
      selfTestOutcome({ type, logBefore: run.log_before, sawRunning: run.saw_running, report });

    function working(reported: number | null): Working {
      const elapsedMs = run.phase === 'started' ? Date.now() - run.started_at : 0;
      // A drive that reports no progress is waited for as long as its estimate says.
      const progress = selfTestProgress(reported, elapsedMs / 1000, estimate());
      const text = `Running the ${type} self-test`;
      const pace = { patience_seconds: estimate(), wait_ms: nextLookMs(elapsedMs) };
      const mark = `${run.lost_runs} ${Math.min(run.pauses, FRESH_STARTS_AFTER_HEAT)}`;
      return { is: 'working', text, mark, reached: reported ?? 0, progress, ...pace };
    }

    function lose(why: string): Turn {
      const lost_runs = run.lost_runs + 1;
      if (lost_runs > MAX_RESTARTS) {
        return over(
          unknown('NOT TESTED', `The ${type} self-test did not run to its end in ${lost_runs} tries. ${why}`),
        );
      }
      save({ phase: 'idle', lost_runs });
      store.logs.append(job.id, `${why} It is started again.`);
      return working(0);
    }

    async function start(drive: HostDrive, report: SmartReport): Promise<Turn> {
      if (report.self_test_running) {
        const text = 'Waiting for a self-test that this job did not start';
        return {
          is: 'working',
          text,
          mark: 'other',
          reached: report.self_test_percent ?? 0,
          patience_seconds: estimate('long_smart'),
        };
      }
      save({ phase: 'starting', log_before: report.self_test_log, saw_running: false, started_at: Date.now() });
      const refusal = await host.startSelfTest(drive, type);
      save({ phase: refusal === null ? 'started' : 'idle' });
      unclearSince = undefined;
      if (refusal === null) return working(0);
      const unable = report.self_test_supported !== true && /not supported|unsupported|invalid/i.test(refusal);
      return unable
        ? { is: 'skipped', text: `The drive refused it: ${refusal}` }
        : lose(`smartctl did not start it: ${refusal}`);
    }

    /** Ends a test that is this job's, at no cost to its tries. */
    async function abandon(drive: HostDrive, running: boolean): Promise<void> {
      save({ phase: 'starting' });
      if (running) await host.abortSelfTest(drive);
      save({ phase: 'idle' });
    }

    async function watch(drive: HostDrive, report: SmartReport): Promise<Turn> {
      const outcome = outcomeIn(report);
      if (outcome.state === 'passed') return { is: 'passed' };
      if (outcome.state === 'failed') return over(failed(FAILURE[type], outcome.text));
      if (outcome.state === 'aborted') return lose(outcome.text);

      if (Date.now() - awakeAt >= KEEP_AWAKE_MS) {
        await host.keepAwake(drive);
        awakeAt = Date.now();
      }
      if (outcome.state === 'running') {
        unclearSince = undefined;
        if (!run.saw_running) save({ saw_running: true });
        return working(outcome.percent);
      }
      unclearSince ??= Date.now();
      const mayRunUnseen = report.self_test_running === null && Date.now() - run.started_at < 2000 * estimate();
      if (mayRunUnseen) return working(null);
      if (Date.now() - unclearSince < UNCLEAR_MS) return { ...working(null), progress: undefined };
      return lose(`The drive's log shows no result of the ${type} self-test.`);
    }

    return {
      async turn(drive, report) {
        if (!report) return { is: 'skipped', text: 'The drive gives no SMART data.' };
        if (run.phase === 'started') return watch(drive, report);
        if (report.self_test_supported === false)
          return { is: 'skipped', text: "The drive can't do self-tests, or this smartctl can't start them." };
        if (run.phase === 'idle') return start(drive, report);
        // Nobody knows whether the start reached the drive, so no result could be told to be this job's.
        await abandon(drive, report.self_test_running === true);
        return working(0);
      },
      async halt(drive, report) {
        if (run.phase === 'idle' || outcomeIn(report).state !== 'running') return;
        save({ pauses: run.pauses + 1 });
        await abandon(drive, true);
      },
    };
  };
