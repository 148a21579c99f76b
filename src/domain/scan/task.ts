import type { Scan } from './checkpoint.ts';
import { placesIn, stampIn } from './marks.ts';
import { BLOCK_BYTES, modeWrites, REQUEST_BYTES, type ScanSegment, type Step } from './plan.ts';
import { planProbe } from './probe.ts';

export const SLOW_READ_MS = 2000;
// A second try looks a little further than the threshold asks, so that a failure lists a cluster and not one block.
const EXTRA_BLOCKS_TO_LIST = 16;
// The largest hard disks have 512 MB.
const MORE_THAN_ANY_CACHE = 1024 ** 3;
const LARGEST_CACHE_SHARE = 1 / 16;

/** The variables that tell the host's scripts what one step does. Whatever can grow must be a list. */
export type Task = { TASK: string } & Record<string, string | number | (string | number)[]>;

export function taskFor(scan: Scan, step: Step, runId: string): Task {
  const { plan, checkpoint } = scan;
  const owner = checkpoint.owner ?? runId;
  const shared = {
    OWNER: owner,
    MODE: plan.mode,
    BLOCK: plan.block_bytes,
    REQUEST: REQUEST_BYTES,
    PATTERN: 'pattern' in step ? step.pattern : '',
    FILL: plan.mode === 'fast' ? fillFor(owner) : '',
  };
  if (checkpoint.suspects.length > 0)
    return { TASK: modeWrites(plan.mode) ? 'recheck' : 'reread', ...shared, ...recheckOf(scan, step) };
  if (step.task === 'clear') return { TASK: step.task };
  if (step.task === 'probe') return { TASK: step.task, ...shared, ...probeOf(scan) };
  if (step.task === 'seek') {
    const LIMIT = allowance(scan) + scan.bad.length + 1;
    return { TASK: step.task, ...shared, MILLISECONDS: step.milliseconds, SLOW_MS: SLOW_READ_MS, LIMIT };
  }
  if (!('segment' in step)) return { TASK: step.task, ...shared, ROUND: checkpoint.round, STAMPS: stampsOf(scan) };

  const { from, to, tail_bytes } = step.segment;
  // A known bad block can be listed again, and twice over: once written, once read.
  const known = scan.bad.filter((offset) => offset >= from && offset < to).length;
  const range = { FROM: from, TO: to, TAIL_AT: to, TAIL_BYTES: tail_bytes, LIMIT: allowance(scan) + 2 * known + 1 };
  return step.task === 'sweep'
    ? {
        TASK: step.task,
        ...shared,
        ...range,
        ROUND: checkpoint.round,
        STAMP_AT: stampIn(step.segment, new Set(scan.bad)),
      }
    : {
        TASK: step.task,
        ...shared,
        ...range,
        SLOW_MS: SLOW_READ_MS,
        REWRITE: checkpoint.unclean_runs > 0 ? 'yes' : 'no',
        // Never more than eight, so they need no list, which would cost each step a call.
        NEW_MARKS: step.task === 'fill' ? placesIn(scan, step.segment, new Set(scan.bad)).join(' ') : '',
      };
}

const allowance = ({ threshold, bad }: Scan) => Math.max(0, threshold - bad.length);

function probeOf({ plan, checkpoint }: Scan) {
  const { longest_run, spots } = planProbe(plan.size_bytes, checkpoint.probe?.doubt);
  const blocks = spots.map((at): [number, number] => [at, at + BLOCK_BYTES]);
  return { LONGEST_RUN: longest_run, SPOTS: spots, ...readsAwayFrom(blocks, plan.size_bytes) };
}

export function stampsOf({ plan, bad }: Scan): number[] {
  const taken = new Set(bad);
  return plan.segments.map((segment) => stampIn(segment, taken));
}

/**
 * badblocks lists a corrupt block up to one request too high, even past the end of its segment or of the drive.
 * So a window reaches back as well as forward, and lies in the step's own segment.
 */
function recheckOf(scan: Scan, step: Step) {
  const { plan, checkpoint } = scan;
  const tail = plan.size_bytes % plan.block_bytes;
  const whole = plan.size_bytes - tail;
  const windows: [from: number, to: number][] = [];
  for (const suspect of checkpoint.suspects.toSorted((a, b) => a - b)) {
    const segment = 'segment' in step ? step.segment : (plan.segments.find(({ to }) => suspect < to) as ScanSegment);
    const block = suspect - (suspect % plan.block_bytes);
    const from = plan.mode === 'thorough' ? Math.max(segment.from, block - REQUEST_BYTES) : block;
    const to = Math.min(segment.to, block + REQUEST_BYTES);
    const last = windows.at(-1);
    if (last && from < last[1]) last[1] = to;
    else if (from < to) windows.push([from, to]);
  }
  const known = scan.bad.filter((offset) => windows.some(([from, to]) => offset >= from && offset < to)).length;
  return {
    WINDOWS: windows.map((window) => window.join(':')),
    ...readsAwayFrom(windows, whole),
    TAIL_AT: whole,
    TAIL_BYTES: checkpoint.suspects.some((offset) => offset >= whole) ? tail : 0,
    LIMIT: allowance(scan) + known + EXTRA_BLOCKS_TO_LIST,
  };
}

/** Where to read so that the drive's cache forgets the windows: all over the widest stretch without one. */
function readsAwayFrom(windows: [from: number, to: number][], size: number) {
  const gaps = [...windows, [size, size] as const].map(([end], index) => {
    const first = Math.ceil((windows[index - 1]?.[1] ?? 0) / REQUEST_BYTES);
    return { first, requests: Math.floor(end / REQUEST_BYTES) - first };
  });
  const { first, requests } = gaps.reduce((widest, gap) => (gap.requests > widest.requests ? gap : widest));
  const needed = Math.ceil(Math.min(MORE_THAN_ANY_CACHE, size * LARGEST_CACHE_SHARE) / REQUEST_BYTES);
  return {
    AWAY_AT: first * REQUEST_BYTES,
    AWAY_STRIDE: Math.max(0, Math.floor(requests / needed)) * REQUEST_BYTES,
    AWAY_READS: requests < needed ? 0 : needed,
  };
}

/**
 * Eight bytes that belong to one job. They are all even and above 0x7f, and no partition table or file system has such
 * a mark. So the scan's own data never looks like a signature, and any signature is someone else's.
 */
function fillFor(runId: string): string {
  const random = BigInt(`0x${runId.replace(/[^0-9a-f]/gi, '').slice(-12)}`);
  const bytes = Array.from({ length: 8 }, (_, index) => 0x80 + 2 * Number((random >> BigInt(6 * index)) & 63n));
  return `0x${bytes.map((byte) => byte.toString(16)).join('')}`;
}
