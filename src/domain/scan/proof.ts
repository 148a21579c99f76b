import type { Scan } from './checkpoint.ts';
import { BLOCK_BYTES, REQUEST_BYTES, type ScanSegment, type Step } from './plan.ts';
import type { StepReport } from './step-report.ts';
import { stampsOf } from './task.ts';

/** The suspects that no confirmed bad block accounts for. badblocks lists a corrupt block too high, but only once. */
export function newSuspects({ plan, bad, unreadable }: Scan, report: StepReport): number[] {
  const lists = (suspect: number, offset: number) => offset >= suspect && offset < suspect + plan.block_bytes;
  const unclaimed = new Set(report.badblocks.corrupt > 0 ? bad : []);
  // What can't be read isn't compared, so it accounts for no second entry.
  for (const offset of unreadable)
    if (report.suspects.some((suspect) => lists(suspect, offset))) unclaimed.delete(offset);
  return [...new Set(report.suspects)].filter((suspect) => {
    if (bad.some((offset) => lists(suspect, offset))) return false;
    const listedTooHigh = [...unclaimed].find((offset) => offset >= suspect - REQUEST_BYTES && offset < suspect);
    return listedTooHigh === undefined || !unclaimed.delete(listedTooHigh);
  });
}

/** Whether the tools' own words show that the step did all of its work. Silence proves nothing. */
export function isProven(scan: Scan, step: Step, report: StepReport): boolean {
  if (report.end?.how !== 'finished' || newSuspects(scan, report).length > 0) return false;
  switch (step.task) {
    case 'clear':
      return report.cleared;
    case 'probe':
      return report.probe.done;
    case 'seek':
      return report.seeks !== null && report.seeks.reads > 0 && report.seeks.milliseconds >= step.milliseconds;
    case 'check_stamps':
    case 'remove_stamps':
      return stampsOf(scan).every((offset) => report.stamps.found.includes(offset));
    case 'sweep': {
      const tail = tailDone(step.segment, report, report.tail.written && report.tail.read);
      return sweptByBadblocks(scan, step, report) && tail && report.flushed;
    }
    case 'fill':
      return (
        covers(step.segment, report, 'write') && tailDone(step.segment, report, report.tail.written) && report.flushed
      );
    case 'verify':
    case 'read':
      return covers(step.segment, report, 'read') && tailDone(step.segment, report, report.tail.read);
  }
}

function sweptByBadblocks({ plan }: Scan, { segment, pattern }: Extract<Step, { task: 'sweep' }>, report: StepReport) {
  const { bytes, from, to } = report.units ?? { bytes: plan.block_bytes, ...segment };
  if (from - segment.from >= 2 * bytes || segment.to - to >= bytes) return false;
  if (from === to) return true;
  const { status, first_block, last_block, completed, found } = report.badblocks;
  const whole = first_block === from / bytes && last_block === to / bytes - 1 && report.badblocks.pattern === pattern;
  return status === 0 && completed && whole && found !== null && found <= report.suspects.length;
}

const tailDone = ({ to, tail_bytes }: ScanSegment, { suspects }: StepReport, done: boolean) =>
  tail_bytes === 0 || done || suspects.includes(to);

const covers = ({ from, to }: ScanSegment, { moved, suspects }: StepReport, direction: 'read' | 'write') =>
  moved[direction].bytes + new Set(suspects).size * BLOCK_BYTES >= to - from;
