import { counted, formatNumber } from '../format.ts';
import type { Scan } from './checkpoint.ts';
import { passBegunAgain } from './continuation.ts';
import type { BadBlock } from './map.ts';
import { type Findings, isBlank, isSigned, type Mark, marksOf, stampIn } from './marks.ts';
import { judgeBadBlocks, type Ruling } from './rules.ts';

/** Either someone has used the drive, or the scan goes on as ruled. `note` is for the log. */
export type MarkRuling = { gone: { offsets: number[]; of: number } } | (Ruling & { note: string });

/** Judges a reading at which the host stopped, before any write. `earlier` is the one before it, in the same gap. */
export function ruleOnMarks(scan: Scan, found: Findings, earlier?: Findings): MarkRuling {
  const checkpoint = { ...scan.checkpoint, launched: false, may_erase: false };
  const marks = marksOf(scan).filter(({ offset }) => found.has(offset));
  const unexpected = marks.filter(({ offset, expected }) => !expected.some((each) => each === found.get(offset)));
  const lostStamp = unexpected.find((mark) => isLostLastStamp(scan, mark, found));
  const odd = unexpected.filter((mark) => mark !== lostStamp);

  const offsets = goneAmong(scan, marks, odd, found);
  if (offsets.length > 0 && !scan.checkpoint.may_erase) return { gone: { offsets, of: marks.length } };
  if (offsets.length > 0) {
    const note = `The scan's marks are gone from ${counted(offsets.length, 'place')}. The drive may be erased, so this pass begins again.`;
    return { checkpoint: passBegunAgain(scan.plan, checkpoint), note };
  }

  const unreadable = odd.filter(({ offset }) => found.get(offset) === 'unreadable');
  const bad = unreadable
    .filter(({ offset }) => earlier?.get(offset) === 'unreadable')
    .map(({ offset }): BadBlock => ({ offset, kind: 'unreadable' }));
  const outcome = bad.length > 0 ? judgeBadBlocks(scan, bad) : undefined;
  const notes = [
    "The scan's marks show nobody else's data.",
    unreadable.length > bad.length && `${counted(unreadable.length - bad.length, 'mark')} could not be read at first.`,
    lostStamp &&
      `The stamp at byte ${formatNumber(lostStamp.offset)} was lost, as from the drive's cache, so its segment runs again.`,
  ];
  const back = lostStamp ? { step: checkpoint.step - 1, unclean_runs: 0, suspects: [] } : {};
  return { checkpoint: { ...checkpoint, ...back }, bad, outcome, note: notes.filter(Boolean).join(' ') };
}

/** A stamp is a sweep's last write, and so what a drive that lies about its flush loses at a power cut. */
function isLostLastStamp({ plan, checkpoint, bad }: Scan, { offset }: Mark, found: Findings): boolean {
  const last = plan.steps[checkpoint.step - 1];
  if (last?.task !== 'sweep' || offset !== stampIn(last.segment, new Set(bad))) return false;
  return found.get(offset) === `${last.pattern}` || found.get(offset) === 'unreadable';
}

function goneAmong({ plan }: Scan, marks: Mark[], odd: Mark[], found: Findings): number[] {
  const stamps = new Set(marks.map(({ segment, offset }) => `${segment.index} ${found.get(offset)}`));
  /** A counterfeit has the scan's own data in the wrong places, and a scan that ran on has a later pattern. */
  function isOwn({ offset, segment }: Mark): boolean {
    const finding = found.get(offset);
    if (isBlank(finding)) return stamps.has(`${segment.index} stamp${finding}`);
    return finding === '85' || finding === '170' ? plan.mode === 'thorough' : finding !== 'other';
  }

  const gone = odd.filter((mark) => mark.covered && !isOwn(mark));
  // With a checkpoint from a backup, nothing says where the scan stopped. So past its last trace only blanks will do.
  const lastTrace = odd.findLast(({ offset, covered }) => !covered && isSigned(found.get(offset)));
  const beyond = marks.filter(
    (mark) =>
      lastTrace &&
      !mark.covered &&
      !isOwn(mark) &&
      (mark.offset < lastTrace.offset || !isBlank(found.get(mark.offset))),
  );
  return [...gone, ...beyond].map(({ offset }) => offset);
}
