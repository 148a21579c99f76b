import type { HostDrive } from '../../domain/drive/block-device.ts';
import { failed, type StageName, unknown } from '../../domain/job/job.ts';
import { expectedSeconds, selfTestProgress } from '../../domain/job/progress.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import type { AnySelfTest, SmartReport } from '../../domain/smart/report.ts';
import { selfTestOutcome } from '../../domain/smart/self-test.ts';
import { testsOfNeighbours } from '../../jobs/neighbour-tests.ts';
import { type SelfTestRun, selfTestFact, smartAfterFact } from '../../store/facts.ts';
import { nextLookMs, over, type Stage, type StageContext, type Turn, type Working } from '../stage.ts';
import { workloadOf } from '../supervisor/stage-record.ts';
import { waitForPool } from './pool-wait.ts';

const MAX_RESTARTS = 3;
// A test begins again after a pause. So far that is progress; later only new ground is, or a hot drive would never end.
const FRESH_STARTS_AFTER_HEAT = 5;
// A drive that shows no progress gets this many times its estimate, which is for an idle drive at its best.
const SILENT_MARGIN = 2;
// Longer than a start can take.
const STARTING_MS = 120_000;
const KEEP_AWAKE_MS = 60_000;
// A drive's log can lag behind its status.
const UNCLEAR_MS = 20_000;
const FAILURE = { short: 'SHORT SMART', conveyance: 'CONVEYANCE SMART', long: 'LONG SMART' } as const;

export const selfTest =
  (type: AnySelfTest) =>
  (context: StageContext): Stage => {
    const { store, host, job, name, position } = context;
    const saved = store.facts.get(job.id, selfTestFact);
    let run: SelfTestRun =
      saved?.type === type && (saved.position ?? position) === position
        ? saved
        : {
            type,
            position,
            phase: 'idle',
            lost_runs: 0,
            pauses: 0,
            log_before: null,
            saw_running: false,
            started_at: 0,
          };
    let awakeAt = 0;
    let unclearSince: number | undefined;

    function save(change: Partial<SelfTestRun>): void {
      context.assertCurrent();
      run = { ...run, ...change };
      store.facts.set(job.id, selfTestFact, run);
    }
    const estimate = (stage_name = name, workload = workloadOf(context)) =>
      expectedSeconds({ stage_name, options: {} }, workload);
    const outcomeIn = (report: SmartReport, of = run) =>
      selfTestOutcome({ type: of.type, logBefore: of.log_before, sawRunning: of.saw_running, report });

    /** A new SAS drive gives its estimate only once it has logged a test, and so not in the baseline. */
    function patience(stage: StageName, reported: number | null): number {
      const workload = workloadOf(context);
      const latest = store.facts.get(job.id, smartAfterFact)?.self_test_minutes ?? workload.self_test_minutes;
      const seconds = Math.max(estimate(stage), estimate(stage, { ...workload, self_test_minutes: latest }));
      return reported ? seconds : SILENT_MARGIN * seconds;
    }

    function working(reported: number | null): Working {
      const elapsedMs = run.phase === 'started' ? Date.now() - run.started_at : 0;
      const progress = selfTestProgress(reported, elapsedMs / 1000, estimate());
      const text = `Running the ${type} self-test`;
      const pace = { patience_seconds: patience(name, reported), wait_ms: nextLookMs(elapsedMs) };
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

    function waitForOther({ self_test_percent }: SmartReport): Working {
      const text = 'Waiting for a self-test that this job did not start';
      const patience_seconds = patience('long_smart', self_test_percent);
      return { is: 'working', text, mark: 'other', reached: self_test_percent ?? 0, patience_seconds };
    }

    /** Another namespace's test covers this one too. One that is just being started doesn't show in the report yet. */
    function share(report: SmartReport): Turn | undefined {
      for (const other of testsOfNeighbours(store, job)) {
        const { state } = outcomeIn(report, other);
        if (other.phase === 'started' && other.type === type && state === 'running') {
          save({ phase: 'started', log_before: other.log_before, saw_running: true, started_at: other.started_at });
          store.logs.append(job.id, `It shares the ${type} self-test that runs for another namespace of the drive.`);
          return working(report.self_test_percent);
        }
        const starting =
          (other.phase === 'starting' || state === 'unclear') && Date.now() - other.started_at < STARTING_MS;
        if (starting) return { ...waitForOther(report), wait_ms: nextLookMs(0) };
      }
      return undefined;
    }

    async function start(drive: HostDrive, report: SmartReport): Promise<Turn> {
      const instead = share(report) ?? (report.self_test_running && waitForOther(report));
      if (instead) return instead;
      const wait = job.schedule_id && type === 'long' && (await waitForPool(context, drive));
      if (wait) return wait;
      save({ phase: 'starting', log_before: report.self_test_log, saw_running: false, started_at: Date.now() });
      const refusal = await host.startSelfTest(drive, type);
      save({ phase: refusal === null ? 'started' : 'idle' });
      unclearSince = undefined;
      if (refusal === null) return working(0);
      // Realtek's and ASMedia's bridges pass on an NVMe drive's word that it has self-tests, but not the command.
      if (drive.transport === 'usb' && /not supported|unsupported/i.test(refusal))
        return { is: 'skipped', text: `The drive's USB bridge refused it: ${refusal}` };
      const unable = report.self_test_supported !== true && /not supported|unsupported|invalid/i.test(refusal);
      return unable
        ? { is: 'skipped', text: `The drive refused it: ${refusal}` }
        : lose(`smartctl did not start it: ${refusal}`);
    }

    /** Ends a test that is this job's, at no cost to its tries. */
    async function abandon(drive: HostDrive, running: boolean): Promise<void> {
      save({ phase: 'starting' });
      if (running && testsOfNeighbours(store, job).length === 0) await host.abortSelfTest(drive);
      save({ phase: 'idle' });
    }

    async function watch(drive: HostDrive, report: SmartReport): Promise<Turn> {
      const outcome = outcomeIn(report);
      if (outcome.state === 'passed') return { is: 'passed' };
      if (outcome.state === 'failed') return over(failed(FAILURE[type], outcome.text));
      if (outcome.state === 'aborted') return lose(outcome.text);

      if (Date.now() + slowPollMs(context.settings.current()) - awakeAt >= KEEP_AWAKE_MS) {
        await host.keepAwake(drive);
        awakeAt = Date.now();
      }
      if (outcome.state === 'running') {
        unclearSince = undefined;
        if (!run.saw_running) save({ saw_running: true });
        return working(outcome.percent);
      }
      unclearSince ??= Date.now();
      const mayRunUnseen =
        report.self_test_running === null && Date.now() - run.started_at < 1000 * patience(name, null);
      if (mayRunUnseen) return working(null);
      if (Date.now() - unclearSince < UNCLEAR_MS) return { ...working(null), progress: undefined };
      return lose(`The drive's log shows no result of the ${type} self-test.`);
    }

    return {
      async turn(drive, report) {
        if (!report) return { is: 'skipped', text: 'The drive gives no SMART data.' };
        if (run.phase === 'started') return watch(drive, report);
        if (type === 'conveyance' && report.self_test_minutes.conveyance === undefined)
          return { is: 'skipped', text: 'The drive has no such test.' };
        if (report.self_test_supported === false)
          return { is: 'skipped', text: "The drive can't do self-tests, or this smartctl can't start them." };
        if (run.phase === 'idle') return start(drive, report);
        // Nobody knows whether the start reached the drive, so no result could be told to be this job's.
        await abandon(drive, report.self_test_running === true);
        return working(0);
      },
      async halt(drive, report, by) {
        if (run.phase === 'idle' || !report) return;
        const { state } = outcomeIn(report);
        const mayRunUnseen = state === 'unclear' && report.self_test_running === null;
        if (state !== 'running' && !mayRunUnseen) return;
        if (by === 'heat') save({ pauses: run.pauses + 1 });
        await abandon(drive, true);
      },
    };
  };
