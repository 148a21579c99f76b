// The pages import this, so it must not bring in zod.
import { formatBytes, formatDuration, formatNumber } from '../format.ts';
import type { Job, Stage } from './job.ts';
import { isCheck, stageWrites } from './named-plans.ts';
import { STAGE_TITLES } from './stage-titles.ts';

export function jobTitle({ kind, writes }: Pick<Job, 'kind' | 'writes'>): string {
  if (kind === 'self_test') return 'Self-test';
  if (kind === 'rescue') return 'Rescue';
  return writes ? 'Burn-in' : 'Read-only test';
}

/** Whether the ranges of these reads leave no gap. */
function readsAll(reads: Stage[], size: number): boolean {
  const ranges = reads.map(({ options: { from_byte = 0, to_byte = size } }) => ({ from_byte, to_byte }));
  const reached = ranges
    .toSorted((a, b) => a.from_byte - b.from_byte)
    .reduce((end, { from_byte, to_byte }) => (from_byte <= end ? Math.max(end, to_byte) : end), 0);
  return reached >= size;
}

function whatItProved(stage: Stage, size: number): string {
  const { stage_name, options, seeks } = stage;
  if (stageWrites(stage))
    return `Every byte was written and read back, ${options.mode === 'fast' ? 'once' : 'with four patterns'}.`;
  if (stage_name === 'seek_stress') {
    const pace = seeks && `: ${formatNumber(seeks.reads_per_second)} a second, at ${seeks.mean_latency_ms} ms each`;
    return `Random reads worked the whole drive for ${formatDuration(60 * (options.minutes ?? 0))}${pace ?? ''}.`;
  }
  if (stage_name !== 'surface_read') return `The drive passed its ${STAGE_TITLES[stage_name].toLowerCase()}.`;
  if (readsAll([stage], size)) return 'Every byte was read.';
  const { from_byte = 0, to_byte = size } = options;
  const range = `Bytes ${formatNumber(from_byte)} to ${formatNumber(to_byte)}`;
  return `${range} were read: ${formatBytes(to_byte - from_byte)} of ${formatBytes(size)}.`;
}

function surfaceLeft(passed: Stage[], size: number): string[] {
  if (passed.some(stageWrites)) return [];
  const reads = passed.filter(({ stage_name }) => stage_name === 'surface_read');
  return [
    'Writing: it is not known whether the drive keeps new data, or holds as much as it claims.',
    ...(readsAll(reads, size) ? [] : [`Reading ${reads.length > 0 ? 'the rest of ' : ''}the surface from the host.`]),
  ];
}

/** What a job has shown so far, and what it has not, in sentences. Only a stage that passed counts. */
export function coverageOf({ stages, size_bytes }: Pick<Job, 'stages' | 'size_bytes'>) {
  if (stages.some(({ stage_name }) => stage_name === 'rescue')) return { tested: [], not_tested: [] };
  const tests = stages.filter((stage) => !isCheck(stage));
  const passed = tests.filter(({ state }) => state === 'passed');
  const skipped = tests
    .filter(({ state }) => state === 'skipped')
    .map(({ stage_name, error_text }) => `The ${STAGE_TITLES[stage_name].toLowerCase()} was skipped. ${error_text}`);
  const noLongTest = !tests.some(({ stage_name }) => stage_name === 'long_smart');
  return {
    tested: [...new Set(passed.map((stage) => whatItProved(stage, size_bytes)))],
    not_tested: [
      ...surfaceLeft(passed, size_bytes),
      ...new Set(skipped),
      ...(noLongTest ? ['The long self-test was not in the plan.'] : []),
    ],
  };
}
