import { BLOCK_BYTES, type Range } from '../../domain/scan/plan.ts';
import { type Step, span } from './step.ts';

const TICK_MS = 100;
// They stand for all, or the drive's record would grow without end.
const READS_A_TICK = 8;

/** As `read_range` in reading.sh. Gives the bytes that were read. */
async function readRange(step: Step, { from, to }: Range, request: number): Promise<number> {
  const { FROM, TO, LIMIT } = step.variables;
  if (step.suspects >= LIMIT) return 0;
  for await (const piece of step.pace({ from, to }, request)) {
    const [failure] = step.read(piece, null);
    const failedAt = failure && failure.offset - ((failure.offset - from) % request);
    step.tellSlowReads({ from: piece.from, to: failedAt ?? piece.to });
    step.tellProgress(piece.to - FROM, TO - FROM);
    if (failedAt === undefined) continue;
    const [before, next] = [step.suspects, Math.min(to, failedAt + request)];
    const rescued = request === BLOCK_BYTES ? 0 : await readRange(step, { from: failedAt, to: next }, BLOCK_BYTES);
    if (step.suspects === before) step.suspect(failedAt);
    return failedAt - from + rescued + (await readRange(step, { from: next, to }, request));
  }
  return to - from;
}

export async function read(step: Step): Promise<void> {
  const { FROM, TO, REQUEST, TAIL_AT, TAIL_BYTES } = step.variables;
  const bytes = await readRange(step, { from: FROM, to: TO }, REQUEST);
  step.log.say('read', bytes / 1024, Math.ceil(step.clockMs));
  if (TAIL_BYTES === 0) return;
  if (step.read(span(TAIL_AT, TAIL_BYTES), null).length > 0) step.suspect(TAIL_AT);
  else step.log.say('tail', 'read');
}

export async function seek(step: Step): Promise<void> {
  const { SIZE, MILLISECONDS, LIMIT } = step.variables;
  const latency = step.device.drive.seekMs;
  const listed = new Set<number>();
  let reads = 0;
  while (step.clockMs < MILLISECONDS && step.suspects < LIMIT) {
    await step.spend(TICK_MS);
    reads = Math.floor(step.clockMs / latency);
    for (let count = 0; count < READS_A_TICK && step.suspects < LIMIT; count++) {
      const at = Math.floor(Math.random() * Math.floor(SIZE / BLOCK_BYTES)) * BLOCK_BYTES;
      if (step.read(span(at, BLOCK_BYTES), null).length === 0 || listed.has(at)) continue;
      listed.add(at);
      step.suspect(at);
    }
    step.tellProgress(step.clockMs, MILLISECONDS);
  }
  step.log.say('seeks', reads, step.clockMs, 2000 * latency);
}

export function reread(step: Step): void {
  const { WINDOWS, TAIL_AT, TAIL_BYTES, LIMIT } = step.variables;
  let errors = 0;
  for (const window of [...WINDOWS, `${TAIL_AT}:${TAIL_AT + TAIL_BYTES}`]) {
    const [from = 0, to = 0] = window.split(':').map(Number);
    for (let at = from, tries = 0; at < to && errors < LIMIT && tries < LIMIT; tries++) {
      const [failure] = step.read({ from: at, to }, null);
      if (!failure) break;
      at = failure.offset + BLOCK_BYTES;
      if (step.read({ from: failure.offset, to: Math.min(to, at) }, null).length === 0) continue;
      errors++;
      step.blame(failure);
    }
  }
}
