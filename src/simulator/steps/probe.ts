import { BLOCK_BYTES, REQUEST_BYTES } from '../../domain/scan/plan.ts';
import { labelContent } from '../drive/medium.ts';
import { emptyCache } from './recheck.ts';
import { type Step, span } from './step.ts';

const LABELS_AT_ONCE = 64 * REQUEST_BYTES;
const MOST_ERRORS = 8;
const MOST_STRAY_LABELS = 16;

/** As in probe.sh. */
export async function probe(step: Step): Promise<void> {
  const { JOB, STEP, LONGEST_RUN, SIZE, SECTOR } = step.variables;
  const spots = step.variables.SPOTS.map(Number);
  const content = labelContent(`${JOB}.${STEP}`);
  let errors = 0;
  let run = 0;
  function error(offset: number): false {
    errors++;
    step.log.say('error', offset);
    return false;
  }

  async function writeLabels(): Promise<boolean> {
    const unwritable = spots.find((at) => step.write(span(at, BLOCK_BYTES), content).length > 0);
    if (unwritable !== undefined) return error(unwritable);
    for await (const piece of step.pace(span(0, LONGEST_RUN), LABELS_AT_ONCE)) {
      const [failure] = step.write(piece, content);
      if (failure) return error(failure.offset - (failure.offset % REQUEST_BYTES));
      run = piece.to;
      step.tellProgress(run, 2 * LONGEST_RUN);
      if (step.clockMs >= (SIZE / run) * step.device.drive.seekMs) break;
    }
    return true;
  }

  function labelAt(at: number): number | string {
    if (step.read(span(at, SECTOR), null).length > 0) return error(at) || 'unreadable';
    const found = step.device.drive.medium.at(at);
    return found.content === content ? found.writtenTo - (found.writtenTo % BLOCK_BYTES) : 'none';
  }

  function readLabels(): void {
    for (let at = run, strays = 0; at < SIZE && strays < MOST_STRAY_LABELS && errors < MOST_ERRORS; at += run) {
      const label = labelAt(at);
      if (typeof label === 'string' || label === at) continue;
      strays++;
      step.log.say('label', at, label);
    }
    for (let back = BLOCK_BYTES; back < run; back *= 2) spots.push(run - back);
    for (const at of spots) if (errors < MOST_ERRORS) step.log.say('label', at, labelAt(at));
  }

  const written = await writeLabels();
  if (written) step.log.say('run', run);
  const sure = written && emptyCache(step);
  if (written) readLabels();
  if (errors > 0 || !sure) step.log.say('unsure');
  step.requireDrive();
  step.log.say('probed');
}
