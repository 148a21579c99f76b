import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { formatBytes, messageOf } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { STAGE_TITLES } from '../domain/job/stage-titles.ts';
import { startRequestSchema } from '../domain/job/start.ts';
import { isOpen } from '../domain/job/states.ts';
import { sleepUnlessStopped } from '../process/alarm.ts';
import { withoutRepeats } from '../process/log.ts';
import { SHELF } from '../simulator/demo-shelf.ts';
import type { App } from './app.ts';

/** The other drives are left for the user. */
const CAST = [SHELF.pending, SHELF.quick, SHELF.badBlocks, SHELF.large].map(({ serial }) => serial);
const OPERATOR = 'demo';
const TICK_MS = 500;
const PERCENT_STEP = 20;

/** An earlier run may have left the drive failed, or its job open, which then simply goes on. */
async function burnIn({ store, engine: { control } }: App, serial: string): Promise<void> {
  if (store.jobs.openOn(serial)) return;
  await control.reset(serial, OPERATOR);
  const request = { drive_ids: [serial], confirm_serials: [serial], operator: OPERATOR };
  await control.startBurnIns(startRequestSchema.parse(request));
}

async function startCast(app: App, signal: AbortSignal): Promise<void> {
  const warn = withoutRepeats((text) => app.log.warn(text));
  const waiting = [...CAST];
  while (!signal.aborted) {
    const [serial] = waiting;
    if (!serial) return console.log('The other drives are yours: start one from the dashboard.');
    try {
      if (app.engine.hosts.require(DEFAULT_HOST).status().last_polled_at)
        await burnIn(app, serial).then(() => waiting.shift());
    } catch (error) {
      warn(`The demo couldn't start ${serial}: ${messageOf(error)}`);
      if (error instanceof Refusal && error.kind === 'conflict') waiting.shift();
    }
    if (waiting[0] === serial) await sleepUnlessStopped(TICK_MS, signal);
  }
}

function describe(job: Job): string {
  if (job.state === 'running') {
    if (!job.stage_name) return 'starting';
    return `${STAGE_TITLES[job.stage_name].toLowerCase()}, ${Math.floor(job.percent / PERCENT_STEP) * PERCENT_STEP}% done`;
  }
  const reason = job.failure_reason && `${job.failure_reason}: ${job.error_text}`;
  return reason ? `${job.state}, ${reason}` : job.state;
}

async function printProgress({ store }: App, signal: AbortSignal): Promise<void> {
  const printed = new Map(store.jobs.open().map(({ id }) => [id, '']));
  let newestId = store.jobs.list({ limit: 1 })[0]?.id ?? 0;
  while (!signal.aborted) {
    while (store.jobs.get(newestId + 1)) printed.set(++newestId, '');
    for (const job of [...printed.keys()].flatMap((id) => store.jobs.get(id) ?? [])) {
      const text = describe(job);
      if (text !== printed.get(job.id))
        console.log(`${job.serial}  ${formatBytes(job.size_bytes).padStart(6)}  ${text}`);
      if (isOpen(job.state)) printed.set(job.id, text);
      else printed.delete(job.id);
    }
    await sleepUnlessStopped(TICK_MS, signal);
  }
}

/** Starts a few burn-ins and prints how every job fares. Returns the function that ends it. */
export function showDemo(app: App): () => void {
  const ending = new AbortController();
  void printProgress(app, ending.signal);
  void startCast(app, ending.signal);
  return () => ending.abort();
}
