import type { Range } from '../scan/plan.ts';
import { SLOW_READ_MS, type Task } from '../scan/task.ts';
import type { RescueCheckpoint, RescueTerms, Sum } from './checkpoint.ts';
import { lengthOf, piecesIn, type RescueMap } from './map.ts';
import { nextWork, sizeOf, type Work } from './next-work.ts';
import { PHASES } from './phases.ts';

/** What a step has copied counts only at its end, so this is the most that a power cut costs. */
const STEP_SECONDS = 45;
const MIB = 2 ** 20;
const SPOTS = 128;
const COMPARED_PLACES = 16;
const COMPARED_BYTES = 4096;
const LEAST_ROOM = 64 * MIB;
const PROBED_SHARES = [0.5, 0.25, 0.75, 0.1, 0.9, 0];

/** All that the rules of a rescue go by. */
export interface Standing {
  terms: RescueTerms;
  checkpoint: RescueCheckpoint;
  map: RescueMap;
}

/** The first step copies nothing: it clears or checks the target, and reads its edges. */
export const isOpening = ({ checkpoint }: Standing): boolean => checkpoint.edges.length === 0;

export function workOf(standing: Standing): Work {
  const work = nextWork({ ...standing.terms, map: standing.map, cursor: standing.checkpoint.cursor });
  return isOpening(standing) ? { ...work, ranges: [] } : work;
}

/** The last step copies nothing either, and checks every spot. */
export const isClosing = (standing: Standing, work: Work): boolean => !isOpening(standing) && work.ranges.length === 0;

/** Evenly spread over the bytes of these ranges. */
function samplesOf(ranges: Range[], count: number, sector: number): Range[] {
  const stride = lengthOf(ranges) / count;
  const samples = new Map<number, Range>();
  let next = stride / 2;
  for (const { from, to } of ranges) {
    for (; next < to - from; next += stride) {
      const at = from + Math.floor(next / sector) * sector;
      samples.set(at, { from: at, to: Math.min(to, at + COMPARED_BYTES) });
    }
    next -= to - from;
  }
  return [...samples.values()];
}

/** Sectors that tell whether the source answers at all, those that were read before first. */
function probesOf({ map, terms: { sector_bytes } }: Standing): number[] {
  const known = samplesOf(piecesIn(map, 'rescued'), 2, sector_bytes).map(({ from }) => from);
  return [...known, ...PROBED_SHARES.map((share) => Math.floor((sizeOf(map) * share) / sector_bytes) * sector_bytes)];
}

function placesOf({ map, checkpoint: { edges, spots, lost } }: Standing, all: boolean): string[] {
  const unfinished = lost ? map.filter(({ wanted, state }) => wanted && state !== 'rescued') : [];
  const inDoubt = (edge: Sum) => unfinished.some(({ from, to }) => from < edge.to && to > edge.from);
  const word = ({ from, to, sum }: Sum) => `${from}:${to - from}:${sum}`;
  return [...edges.map((edge) => `${word(edge)}${inDoubt(edge) ? '?' : ''}`), ...(all ? spots.map(word) : [])];
}

/** The signatures that the target may have whatever the job has copied. */
export const confirmedSignatures = (standing: Standing): string[] =>
  (isOpening(standing) || standing.terms.continues ? standing.terms.target?.signatures : null) ?? [];

/** `afterGap`: the target may have been used since the last step. */
export function rescueTask(standing: Standing, work: Work, afterGap: boolean): Task {
  const { terms, map } = standing;
  const { backward, atError } = PHASES[work.cursor.phase];
  const [opening, bytes] = [isOpening(standing), lengthOf(work.ranges)];
  const thorough = afterGap || work.ranges.length === 0;
  const compared = opening ? samplesOf(piecesIn(map, 'rescued'), COMPARED_PLACES, terms.sector_bytes) : [];
  const domain = lengthOf(map.filter(({ wanted }) => wanted));
  const reads = work.cursor.phase !== 'fill' && work.cursor.phase !== 'done';
  return {
    TASK: 'rescue',
    IMAGE: terms.image?.path ?? '',
    IMAGE_IDENTITY: terms.image?.identity ?? '',
    ROOM_NEEDED: Math.min(bytes, LEAST_ROOM),
    CLEAR: opening && terms.target && !terms.continues ? 'yes' : '',
    GAP: thorough ? 'yes' : '',
    PLACES: placesOf(standing, thorough),
    COMPARE: compared.map(({ from, to }) => `${from}:${to - from}`),
    // These two are short, so they need no list, which would cost each step a call.
    PROBES: reads ? probesOf(standing).join(' ') : '',
    SKIPS: work.skips.join(' '),
    RANGES: work.ranges.map(({ from, to }) => `${from}:${to}`),
    TOTAL: bytes,
    REQUEST: work.request,
    BACKWARD: backward ? 1 : 0,
    LEAVE: atError === 'leave' ? 1 : 0,
    STRIKES: work.cursor.strikes,
    SLOW_MS: SLOW_READ_MS,
    SECONDS_LEFT: STEP_SECONDS,
    STRIDE: Math.max(1, Math.floor(domain / SPOTS / MIB)) * MIB,
    FILL: work.cursor.phase === 'fill' ? terms.fill : '',
  };
}

/** A domain can be such that most of it is a spot. */
export const thinned = (spots: Sum[]): Sum[] =>
  spots.length <= 4 * SPOTS ? spots : thinned(spots.filter((_, index) => index % 2 === 0));
