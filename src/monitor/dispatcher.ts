import { isOpen } from '../domain/job/states.ts';
import { SIGNALS, statusOf } from '../domain/job/workflow-contract.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { nextInQueue, waitingForPool } from '../jobs/queue.ts';
import { showState } from '../jobs/state-changes.ts';
import type { OpenJob } from '../store/jobs.ts';
import { createLoop } from './loop.ts';

const ROUND_MS = 5000;
const REST_MS = 300;
// A wake that was heard is answered long before this.
const WAKE_AGAIN_MS = 30_000;
// A workflow sets some states itself, and can do that just after it was told of a newer one.
const COMPARE_AGAIN_MS = 60_000;
// Temporal ends a run at 51,200 events, and a host that comes and goes for weeks must not get it there.
const MAX_EVENTS_FOR_PROGRESS = 5000;

/** Wakes the queued workflows whose turn has come, and tells each whose job has changed its state. */
export function createDispatcher(engine: Engine) {
  const { store, settings, workflows, log } = engine;
  let wokenAt = new Map<number, number>();
  let told = new Map<number, { state: string; at: number }>();

  async function wake(job: OpenJob): Promise<void> {
    if (Date.now() - (wokenAt.get(job.id) ?? 0) < WAKE_AGAIN_MS) return;
    await workflows.signal(job, SIGNALS.wake);
    wokenAt.set(job.id, Date.now());
  }

  async function tell(job: OpenJob): Promise<void> {
    const last = told.get(job.id);
    if (last?.state === job.state && Date.now() - last.at < COMPARE_AGAIN_MS) return;
    const run = await workflows.runOf(job);
    // The job can have moved on since the round began, and its workflow with it.
    const now = store.jobs.require(job.id);
    const shown = run?.state ?? 'queued';
    const learnsItself = (shown === 'queued' && now.state === 'running') || !isOpen(now.state);
    const listens = run?.status === 'RUNNING' && workflows.canHear(run) && run.historyLength < MAX_EVENTS_FOR_PROGRESS;
    if (listens && shown !== now.state && !learnsItself)
      await workflows.signalRun(run, SIGNALS.progress, statusOf(now));
    told.set(job.id, { state: now.state, at: Date.now() });
  }

  function onlyOf<Value>(jobs: OpenJob[], kept: Map<number, Value>) {
    const ids = new Set(jobs.map(({ id }) => id));
    return new Map([...kept].filter(([id]) => ids.has(id)));
  }

  async function round(): Promise<void> {
    const open = store.jobs.openInBrief();
    const inPools = waitingForPool(engine, open);
    const next = nextInQueue(engine, open, inPools);
    for (const { id, status_text, why } of inPools) if (status_text !== why) showState(store, id, 'queued', why);
    wokenAt = onlyOf(next, wokenAt);
    told = onlyOf(open, told);
    for (const job of next) await wake(job);
    for (const job of open) await tell(job);
  }

  const loop = createLoop({ log, purpose: 'signal the workflows', everyMs: () => ROUND_MS, restMs: REST_MS, round });
  store.events.on('change', loop.soon);
  settings.onChange(loop.soon);
  return loop;
}
