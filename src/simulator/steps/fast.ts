import type { Range } from '../../domain/scan/plan.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import { type Failure, fillContent } from '../drive/medium.ts';
import { confirmMarks } from './marks.ts';
import { doTail } from './sectors.ts';
import { CLAIM, type Step, StepEnd, span } from './step.ts';

type Direction = 'write' | 'read';

function complaint({ kind, offset, belongsAt }: Failure, direction: Direction, request: number): string {
  const place = `at file ${CLAIM} offset ${offset}, length 4096 (requested block: offset=${offset}, length=${request})`;
  if (kind === 'misplaced') return `verify: bad header offset ${belongsAt}, wanted ${offset} ${place}`;
  if (kind === 'corrupt') return `verify: bad magic header 0, wanted acca ${place}`;
  return `fio: io_u error on file ${CLAIM}: Input/output error: ${direction} offset=${offset}, buflen=${request}`;
}

export function requireFio({ machine, log }: Step): void {
  const refusal = machine.refusal('fio');
  if (!refusal) return;
  log.print(`\n${refusal}\n`);
  throw new StepEnd('broken', 'fio exited with status 1');
}

/** fio stops at its first error, and names the request that it was in. */
export async function fio(
  step: Step,
  direction: Direction,
  range: Range,
  request: number,
): Promise<Failure | undefined> {
  const { log } = step;
  requireFio(step);
  const began = step.clockMs;
  let failure: Failure | undefined;
  for await (const piece of step.pace(range, request)) {
    [failure] = step[direction](piece, fillContent(step.variables.FILL));
    if (failure) break;
    const percent = ((piece.to - range.from) / (range.to - range.from)) * 100;
    log.redraw(`Jobs: 1 (f=1): [${direction === 'write' ? 'W' : 'V'}(1)][${percent.toFixed(1)}%]\r`);
  }
  failure &&= { ...failure, offset: failure.offset - ((failure.offset - range.from) % request) };
  log.say(direction, ((failure?.offset ?? range.to) - range.from) / 1024, Math.ceil(step.clockMs - began));
  if (failure) log.print(`\n${complaint(failure, direction, request)}\n`);
  return failure;
}

/** As `cover` in fast.sh. */
async function cover(step: Step, direction: Direction, { from, to }: Range, request: number): Promise<void> {
  if (from >= to || step.suspects >= step.variables.LIMIT) return;
  const failure = await fio(step, direction, { from, to }, request);
  if (direction === 'read') step.tellSlowReads({ from, to: failure?.offset ?? to });
  if (!failure) return;
  const before = step.suspects;
  if (request !== BLOCK_BYTES) await cover(step, direction, span(failure.offset, request), BLOCK_BYTES);
  if (step.suspects === before) step.suspect(failure.offset);
  await cover(step, direction, { from: failure.offset + request, to }, request);
}

async function coverSegment(step: Step, direction: Direction): Promise<void> {
  const { FROM, TO, REQUEST } = step.variables;
  const whole = TO - ((TO - FROM) % REQUEST);
  await cover(step, direction, { from: FROM, to: whole }, REQUEST);
  await cover(step, direction, { from: whole, to: TO }, BLOCK_BYTES);
  doTail(step, direction);
  step.requireDrive();
}

export async function fill(step: Step): Promise<void> {
  await coverSegment(step, 'write');
  step.log.say('flushed');
  confirmMarks(step);
  step.requireDrive();
}

export async function verify(step: Step): Promise<void> {
  if (step.variables.REWRITE !== 'no') await fill(step);
  await coverSegment(step, 'read');
}
