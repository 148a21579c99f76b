import { createHash } from 'node:crypto';
import type { Range } from '../../domain/scan/plan.ts';
import type { SimulatedDrive } from '../drive/drive.ts';
import { within } from '../drive/extents.ts';
import { listedUse, signaturesOf } from '../inventory.ts';
import { clear, guard } from './guard.ts';
import { type Step, StepEnd, span } from './step.ts';
import { firstRequest, type Read, walk } from './walk.ts';

const EDGE = 2 ** 20;
const SPOT = 65536;
const TICK_MS = 100;

/** What a drive's `data` stands for lies at its start. */
function sumOf({ medium, data }: SimulatedDrive, range: Range): string {
  if (medium.isUnreadable(range)) return 'unreadable';
  const held = JSON.stringify([within(medium.extents, range), range.from === 0 && data]);
  return `${createHash('sha256').update(held).digest().readUInt32BE()}`;
}

const rangesIn = (words: string[], second: 'end' | 'length') =>
  words.map((word) => {
    const [from, number, sum = ''] = word.split(':');
    return { from: Number(from), to: Number(number) + (second === 'length' ? Number(from) : 0), sum };
  });

function sourceAnswers(source: Step): boolean {
  const { PROBES, SECTOR } = source.variables;
  const { medium, deaf } = source.device.drive;
  return source.attached && !deaf && PROBES.some((at) => !medium.isUnreadable(span(Number(at), SECTOR)));
}

/** As `guard_target` in rescue.sh, and `guard_image` in image.sh. */
function guardTarget(target: Step, source: Step): void {
  const { variables, machine } = target;
  const { drive } = target.device;
  const use = listedUse(source.device.drive) ?? listedUse(drive);
  if (use) throw new StepEnd('used', use);
  if (variables.CLEAR) guard(target);

  const places = rangesIn(variables.PLACES, 'length');
  const isUnchanged = (place: (typeof places)[number]) => place.sum.replace('?', '') === sumOf(drive, place);
  const changed = places.find((place) => !place.sum.endsWith('?') && !isUnchanged(place));
  if (changed) throw new StepEnd('changed', `${changed.from}`);
  if (variables.IMAGE) {
    if ((machine.images.room(variables.IMAGE) ?? 0) < variables.ROOM_NEEDED) throw new StepEnd('waits', 'full');
    return;
  }
  const sealed = places.some((place) => place.from === 0 && isUnchanged(place));
  const copied = JSON.stringify(drive.data) === JSON.stringify(source.device.drive.data);
  const foreign = signaturesOf(drive).find(
    (each) => !each.includes(':contents:') && !variables.SIGNATURES.includes(each),
  );
  if (foreign && !sealed && !copied) throw new StepEnd('data', foreign);
}

function write(target: Step, range: Range, content: string): void {
  const [failure] = target.write(range, content);
  if (!failure) return;
  target.log.say('unwritten', failure.offset, 5, 'Input/output error');
  target.requireDrive();
  throw new StepEnd('broken');
}

/** As many requests as the source gets through in a tick, up to the first that it has trouble with. */
function nextRead(source: Step, rest: Range): Range {
  const { REQUEST: request, BACKWARD, SLOW_MS } = source.variables;
  const { medium, spec } = source.device.drive;
  const backward = BACKWARD === 1;
  const tick = Math.ceil((source.device.drive.speedAt(rest.from) * TICK_MS) / 1000 / request) * request;
  const slow = (spec.slow_reads ?? []).filter(({ milliseconds }) => milliseconds > SLOW_MS);
  let { from, to } = firstRequest(rest, { request: tick, backward });
  for (const trouble of [...medium.unreadableIn({ from, to }), ...slow.map(({ offset }) => span(offset, 1))]) {
    if (trouble.to <= from || trouble.from >= to) continue;
    if (backward) from = Math.ceil(trouble.to / request) * request;
    else to = trouble.from - (trouble.from % request);
  }
  return from < to ? { from, to } : firstRequest(rest, { request, backward });
}

async function copy(target: Step, source: Step): Promise<void> {
  const { variables, log } = target;
  const { TOTAL, FILL, SLOW_MS, STRIDE } = variables;
  const { drive } = source.device;
  let through = 0;

  async function read(rest: Range): Promise<Read> {
    if (FILL) {
      write(target, rest, `unread ${FILL}`);
      return { ...rest, result: 'copied' };
    }
    const range = nextRead(source, rest);
    const { from, to } = range;
    const milliseconds = (1000 * (to - from)) / drive.speedAt(from);
    // A timer takes a millisecond, which thousands of sectors would add up.
    if (milliseconds > 1 || drive.stalled) await source.spend(milliseconds);
    const last = source.clockMs > 1000 * variables.SECONDS_LEFT;
    if (source.read(range, null).length > 0 || drive.deaf) {
      const first = firstRequest(range, { request: variables.REQUEST, backward: variables.BACKWARD === 1 });
      return { ...first, result: sourceAnswers(source) ? 'failed' : 'dropped', last };
    }
    for (const extent of within(drive.medium.extents, range)) write(target, extent, extent.content);
    if (from === 0) target.device.drive.data = drive.data && { ...drive.data };
    for (let at = Math.ceil(from / STRIDE) * STRIDE; at < to; at += STRIDE) {
      const length = Math.min(SPOT, variables.REQUEST, to - at);
      log.say('spot', at, length, sumOf(drive, span(at, length)));
    }
    through += to - from;
    target.tellProgress(through, TOTAL);
    const isSlow = drive.spec.slow_reads?.some(
      (each) => each.offset >= from && each.offset < to && each.milliseconds > SLOW_MS,
    );
    return { from, to, result: isSlow ? 'slow' : 'copied', last };
  }

  const { runs, position, strikes } = await walk(
    {
      ranges: rangesIn(variables.RANGES, 'end'),
      request: variables.REQUEST,
      backward: variables.BACKWARD === 1,
      skips: variables.SKIPS.map(Number),
      leave: variables.LEAVE === 1,
      strikes: variables.STRIKES,
    },
    read,
  );
  for (const { result, from, to } of runs) log.say(result, from, to);
  log.say('reached', position, strikes);
  log.say('took', Math.ceil(source.clockMs));
}

/** As `run_rescue_step` in rescue.sh. `passed` is called once the guard has let it through. */
export async function rescue(target: Step, source: Step, passed: () => void): Promise<void> {
  const { variables, log } = target;
  const { drive } = target.device;
  if (variables.GAP && variables.PROBES.length > 0 && !sourceAnswers(source)) throw new StepEnd('waits', 'silent');
  guardTarget(target, source);
  for (const place of rangesIn(variables.COMPARE, 'length')) {
    const [wanted, found] = [sumOf(source.device.drive, place), sumOf(drive, place)];
    if (wanted === 'unreadable') continue;
    if (wanted !== found) throw new StepEnd('differs', `${place.from}`);
    log.say('spot', place.from, place.to - place.from, found);
  }
  passed();
  log.say('writing');
  if (variables.CLEAR) clear(target);
  if (variables.RANGES.length > 0) await copy(target, source);
  for (const at of [0, variables.SIZE - EDGE]) log.say('edge', at, EDGE, sumOf(drive, span(at, EDGE)));
  if (variables.IMAGE && !target.attached) throw new StepEnd('waits', 'image');
  target.requireDrive();
  log.say('flushed');
}
