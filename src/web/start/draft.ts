import type { Drive } from '../../domain/drive/drive.ts';
import { formatBytes, formatNumber } from '../../domain/format.ts';
import type { SurfaceMode, TestStage } from '../../domain/job/job.ts';
import { toStage } from '../../domain/job/named-plans.ts';
import type { PlanStage } from '../../domain/job/plan.ts';
import { DEFAULT_SEEK_MINUTES, MAX_SEEK_MINUTES } from '../../domain/job/plan-limits.ts';
import { nameOf } from '../drives/standing.ts';

/** A stage of a list that is being built, with its options as they were typed. */
export interface Draft {
  key: number;
  stage_name: TestStage;
  mode: SurfaceMode;
  from: string;
  to: string;
  minutes: string;
}

export type Problems = Partial<Record<'from' | 'to' | 'minutes', string>>;

let lastKey = 0;

export const copyOf = (draft: Omit<Draft, 'key'>): Draft => ({ ...draft, key: ++lastKey });

export function draftOf(stage: PlanStage): Draft {
  const { mode = 'thorough', from_byte = '', to_byte = '', minutes = DEFAULT_SEEK_MINUTES } = toStage(stage).options;
  return copyOf({ stage_name: stage.stage, mode, from: `${from_byte}`, to: `${to_byte}`, minutes: `${minutes}` });
}

const SIZE = /^(\d*\.?\d+) *(?:([kmgt])(i?))?b?$/i;

/** "500 GB", "1.5 TiB" or a number of bytes. Undefined if it is blank, and NaN if it is no size. */
function bytesIn(text: string): number | undefined {
  if (text.trim() === '') return undefined;
  const [, figure, prefix, binary] = SIZE.exec(text.trim()) ?? [];
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  return Math.round(Number(figure) * (binary ? 1024 : 1000) ** power);
}

function rangeProblems({ from, to }: Draft, drives: Drive[]): Problems {
  const [start = 0, end] = [bytesIn(from), bytesIn(to)];
  const NO_SIZE = 'Give a size, such as 500 GB.';
  function pastEnd(lastByte: number) {
    const drive = drives.find(({ size_bytes }) => lastByte >= size_bytes);
    return drive && `${nameOf(drive)} ends at ${formatBytes(drive.size_bytes)}.`;
  }
  const ofStart = Number.isNaN(start) ? NO_SIZE : pastEnd(start);
  if (end === undefined) return { from: ofStart };
  if (Number.isNaN(end)) return { from: ofStart, to: NO_SIZE };
  return { from: ofStart, to: end <= start ? 'It must be above From.' : pastEnd(end - 1) };
}

export function problemsOf(draft: Draft, drives: Drive[]): Problems {
  if (draft.stage_name === 'surface_read') return rangeProblems(draft, drives);
  const minutes = Number(draft.minutes);
  if (draft.stage_name !== 'seek_stress' || (minutes > 0 && minutes <= MAX_SEEK_MINUTES)) return {};
  return { minutes: `Give a number above 0, up to ${formatNumber(MAX_SEEK_MINUTES)}.` };
}

export const isSound = (draft: Draft, drives: Drive[]): boolean =>
  !Object.values(problemsOf(draft, drives)).some(Boolean);

/** It means something only for a draft that is sound. */
export function stageOf({ stage_name: stage, mode, from, to, minutes }: Draft): PlanStage {
  if (stage === 'surface_validate') return { stage, mode };
  if (stage === 'surface_read') return { stage, from_byte: bytesIn(from), to_byte: bytesIn(to) };
  if (stage === 'seek_stress') return { stage, minutes: Number(minutes) };
  return { stage };
}
