import { counted, formatBytes, formatDuration, formatNumber } from '../../domain/format.ts';
import type { Job, Stage, StageOrder } from '../../domain/job/job.ts';
import { stageWrites } from '../../domain/job/named-plans.ts';
import { SWEEPS } from '../../domain/job/progress.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';

type Named = Pick<Stage, 'stage_name'>;

export const isSelfTest = ({ stage_name }: Named): boolean => stage_name.endsWith('_smart');
export const isRead = ({ stage_name }: Named): boolean => stage_name === 'surface_read';
/** It goes over the surface in segments, and so has a map. */
export const isScan = (stage: Named): boolean => isRead(stage) || stageWrites(stage);

/** Under its own job, or under one that it continues. */
export const hasBegun = ({ started_at, percent }: Stage): boolean => started_at !== null || percent > 0;

/** How often a writing scan overwrites the drive. A pass is a write and a read. */
export const passesOf = ({ options: { mode = 'thorough' } }: StageOrder): number => SWEEPS[mode] / 2;

export const rangeOf = ({ options: { from_byte = 0, to_byte = Infinity } }: StageOrder, size: number) => ({
  from: from_byte,
  to: Math.min(to_byte, size),
});

export function isPartialRead(stage: StageOrder, size: number): boolean {
  const { from, to } = rangeOf(stage, size);
  return from > 0 || to < size;
}

/** In whole bytes, as two sizes that differ can round to the same. */
export function rangeText(stage: StageOrder, size: number): string {
  const { from, to } = rangeOf(stage, size);
  return `Only bytes ${formatNumber(from)} to ${formatNumber(to)}: ${formatBytes(to - from)} of ${formatBytes(size)}`;
}

/** A stage that occurs more than once gets its number: "Long self-test 2". */
export function numberedTitle(stages: Named[], index: number): string {
  const stage = stages[index];
  if (!stage) return '';
  const namesakes = stages.filter(({ stage_name }) => stage_name === stage.stage_name);
  return `${STAGE_TITLES[stage.stage_name]}${namesakes.length > 1 ? ` ${namesakes.indexOf(stage) + 1}` : ''}`;
}

export function stageTitle({ stages, size_bytes }: Pick<Job, 'stages' | 'size_bytes'>, index: number): string {
  const title = numberedTitle(stages, index);
  const stage = stages[index];
  return stage && isPartialRead(stage, size_bytes) ? `Partial ${title.toLowerCase()}` : title;
}

const formatFigure = (value: number) => formatNumber(value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

export function seeksText({ options: { minutes = 0 }, seeks }: Stage): string {
  if (!seeks) return `Random reads for ${formatDuration(60 * minutes)}`;
  const { reads, reads_per_second, mean_latency_ms, max_latency_ms } = seeks;
  const latency = `${formatFigure(mean_latency_ms)} ms on average, ${formatFigure(max_latency_ms)} ms at most`;
  return `${formatFigure(reads_per_second)} reads a second; latency ${latency}; ${counted(reads, 'read')} in all`;
}
