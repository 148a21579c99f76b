// The dashboard imports this, so it must not bring in zod.
import type { PieceState } from './map.ts';

export const PHASE_NAMES = [
  'forward',
  'backward',
  'sweep',
  'trim_forward',
  'trim_backward',
  'scrape',
  'retry',
  'fill',
  'done',
] as const;
export type PhaseName = (typeof PHASE_NAMES)[number];

export interface Phase {
  title: string;
  goesOver: PieceState[];
  backward?: true;
  /** In bytes. Without it, a sector at a time. */
  request?: number;
  /** After an error: skip ahead, also after a slow read, or leave that range. Without it, go on. */
  atError?: 'skip' | 'leave';
  /** What the status line of a mapfile says of it. */
  sign: string;
}

const KIB = 1024;

/** A failed request is later read sector by sector, so requests are small. Backward, each costs a turn of the disk. */
export const PHASES: Record<PhaseName, Phase> = {
  forward: { title: 'Copying forward', goesOver: ['untried'], request: 256 * KIB, atError: 'skip', sign: '?' },
  backward: {
    title: 'Copying backward',
    goesOver: ['untried'],
    backward: true,
    request: 1024 * KIB,
    atError: 'skip',
    sign: '?',
  },
  sweep: { title: 'Copying what was skipped', goesOver: ['untried'], request: 256 * KIB, sign: '?' },
  trim_forward: { title: 'Trimming failed ranges', goesOver: ['untrimmed'], atError: 'leave', sign: '*' },
  trim_backward: {
    title: 'Trimming failed ranges backward',
    goesOver: ['untrimmed'],
    backward: true,
    atError: 'leave',
    sign: '*',
  },
  scrape: { title: 'Scraping, sector by sector', goesOver: ['unscraped'], sign: '/' },
  retry: { title: 'Trying the bad sectors again', goesOver: ['bad', 'given_bad'], sign: '-' },
  fill: { title: 'Filling what could not be read', goesOver: ['bad'], request: 256 * KIB, sign: '+' },
  done: { title: 'Checking the copy', goesOver: [], sign: '+' },
};
