import type { HostDrive } from '../../domain/drive/block-device.ts';
import { sameSerial } from '../../domain/drive/names.ts';
import { describeWhereabouts } from '../../domain/drive/sharing.ts';
import { messageOf } from '../../domain/format.ts';
import type { Outcome, StageName } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import { HostError } from '../../host/host-error.ts';
import type { Engine } from '../../jobs/dependencies.ts';
import { pollMs } from '../../jobs/dependencies.ts';
import { locate } from '../../jobs/locate.ts';
import { holdOn } from '../../jobs/state-changes.ts';
import type { Alarm } from '../../process/alarm.ts';
import { isStoreError } from '../../store/database.ts';
import { endingFact } from '../../store/facts.ts';
import type { Stage, StageContext, Turn } from '../stage.ts';
import { createClocks } from './clocks.ts';
import { createHold } from './hold.ts';
import { createKernelWatch } from './kernel-watch.ts';
import { beginStage, closeStage, showTurn } from './stage-record.ts';
import { createVitals } from './vitals.ts';

const HOST_IS_UP: HostError['kind'][] = ['timeout', 'command', 'moved'];

/** Gives a stage turns until it is done. Returns how the job must end, or null if it goes on. */
export async function supervise(
  engine: Engine,
  {
    jobId,
    name,
    position,
    signal,
    alarm,
  }: { jobId: number; name: StageName; position: number; signal: AbortSignal; alarm: Alarm },
  makeStage: (context: StageContext) => Stage,
): Promise<Outcome | null> {
  const { store } = engine;
  const job = store.jobs.require(jobId);
  const ending = () => store.facts.get(jobId, endingFact);
  // Only a job that is open and has left the queue may work. That is what stops a rewound run.
  if (!isOpen(job.state) || ending()) return ending() ?? { state: 'cancelled' };
  if (!job.started_at) throw new Error(`Job ${jobId} has no slot yet.`);
  if (!beginStage(store, job, name, position)) return null;

  function assertCurrent(): void {
    signal.throwIfAborted();
    if (ending()) throw new Error(`Job ${jobId} is ending.`);
  }
  const context = {
    ...engine,
    host: engine.hosts.require(job.host_id),
    job,
    name,
    position,
    assertCurrent,
    wake: alarm.ring,
  };
  const stage = makeStage(context);
  const takeTurn = turnsOf(context, stage);
  const overdue = createClocks(context);

  for (;;) {
    const turn = await takeTurn().catch((error) => asTurn(context, error));
    const endedMeanwhile = ending();
    if (endedMeanwhile) return endedMeanwhile;
    signal.throwIfAborted();

    if (turn.is === 'again') continue;
    if (turn.is === 'passed' || turn.is === 'skipped') {
      closeStage(context, turn);
      return null;
    }
    const outcome = turn.is === 'over' ? turn.outcome : overdue(turn);
    if (outcome) {
      store.facts.set(jobId, endingFact, outcome);
      return outcome;
    }
    showTurn(context, turn, stage.reusesReadings);
    await alarm.wait(Math.min(pollMs(engine), waitOf(turn)), signal);
  }
}

function turnsOf(context: StageContext, stage: Stage): () => Promise<Turn> {
  const vitals = createVitals(context, stage);
  const hold = createHold(context, stage, vitals);
  const watchKernel = createKernelWatch(context);
  /** A turn that would begin with a SMART reading stands until the next is due. */
  let standing: { turn: Turn; until: number } | undefined;

  async function act(drive: HostDrive): Promise<Turn> {
    const prepared = await stage.prepare?.(drive);
    if (prepared) return prepared;

    const due = !stage.reusesReadings || vitals.dueInMs() <= 0;
    const objection = due ? await vitals.check(drive, stage.readsLongLogs) : undefined;
    const turn = objection ?? (await stage.turn(drive, vitals.report()));
    if (objection || (turn.is === 'working' && !stage.reusesReadings)) {
      const waitMs = Math.min(slowPollMs(context.settings.current()), waitOf(turn));
      const repeated = turn.is === 'working' ? { ...turn, progress: undefined } : turn;
      standing = { turn: repeated, until: performance.now() + waitMs };
    }
    // Readings keep their own time, so that few fall between two segments, while the drive stands idle.
    if (turn.is === 'working' && stage.reusesReadings)
      return { ...turn, wait_ms: Math.max(0, Math.min(waitOf(turn), vitals.dueInMs())) + 1 };
    // No test passes on an old reading, or without the long logs. The precheck's are in the baseline.
    const tested = turn.is === 'passed' && context.name !== 'precheck' && !stage.readsLongLogs;
    return (tested && (await vitals.check(drive, true))) || turn;
  }

  return async () => {
    context.assertCurrent();
    const stood = standing;
    standing = undefined;
    if (holdOn(context.store, context.job.id)) return hold();
    const drive = await locate(context, context.job);
    if (drive && drive.devname !== context.store.jobs.require(context.job.id).devname) {
      context.store.jobs.update(context.job.id, { devname: drive.devname });
      context.store.logs.append(context.job.id, `The drive is now ${drive.devname}.`);
    }
    const left = (stood?.until ?? 0) - performance.now();
    if (drive && stood && left > 0) {
      standing = stood;
      return stood.turn.is === 'working' ? { ...stood.turn, wait_ms: left + 1 } : stood.turn;
    }
    const turn = drive ? await act(drive) : await (stage.withoutDrive?.() ?? missing(context));
    const last = turn.is === 'over' || (turn.is === 'passed' && context.position === context.job.stages.length - 1);
    if (turn.is !== 'again') await watchKernel(drive, last);
    return turn;
  };
}

const waitOf = (turn: Turn): number => (turn.is === 'working' && turn.wait_ms) || Number.POSITIVE_INFINITY;

/** A job stays with its host, and waits with no limit for a drive that is known to be on another. */
function moved({ store, job }: StageContext): { is: 'away'; text: string } | undefined {
  const elsewhere = store.sightings.elsewhere(job.host_id, { serial: job.serial, wwn: null });
  const text = describeWhereabouts(job.host_id, elsewhere);
  return text ? { is: 'away', text } : undefined;
}

async function missing(context: StageContext): Promise<Turn> {
  const drives = await context.host.drives(pollMs(context));
  const names = drives
    .filter(({ serial, identified }) => !identified && sameSerial(serial, context.job.serial))
    .map(({ devname }) => devname);
  const twins = names.length > 1;
  const text = twins
    ? `${names.join(' and ')} show the same serial, so they can't be told apart. Unplug all but this drive.`
    : 'The drive is not attached to the host. It goes on when the drive is back.';
  return (twins ? undefined : moved(context)) ?? { is: 'missing', text, twins };
}

/** Whatever goes wrong here is not the drive's fault. Only a store that fails is left to Temporal's retries. */
function asTurn(context: StageContext, error: unknown): Turn {
  if (isStoreError(error)) throw error;
  if (!(error instanceof HostError))
    return { is: 'blocked', text: `The host's answer was not understood: ${messageOf(error)}` };
  if (HOST_IS_UP.includes(error.kind)) return { is: 'blocked', text: error.message };
  const found = moved(context);
  return { is: 'away', text: found ? `${error.message} ${found.text}` : error.message };
}
