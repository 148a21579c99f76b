import type { Range } from '../../domain/scan/plan.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import type { Failure } from '../drive/medium.ts';
import { fio } from './fast.ts';
import { expected } from './sectors.ts';
import { type Step, span } from './step.ts';

/** Goes over a range, and gives its first failure. */
type Tool = (direction: 'write' | 'read', range: Range) => Promise<Failure | undefined>;

/** Whether the drive's cache has been filled with other data. */
export function emptyCache(step: Step): boolean {
  const { AWAY_AT, AWAY_STRIDE, AWAY_READS, REQUEST } = step.variables;
  const reads = Array.from({ length: AWAY_READS }, (_, index) => span(AWAY_AT + index * AWAY_STRIDE, REQUEST));
  return AWAY_READS > 0 && reads.filter((range) => step.read(range, null).length > 0).length <= (AWAY_READS >> 7) + 1;
}

/** As in recheck.sh. */
export async function recheck(step: Step): Promise<void> {
  const { WINDOWS, LIMIT, MODE, TAIL_AT, TAIL_BYTES } = step.variables;
  const helper: Tool = async (direction, range) => step[direction](range, expected(step, range.from))[0];
  const withFio: Tool = (direction, range) => fio(step, direction, range, BLOCK_BYTES);
  const doubted: { tool: Tool; block: Range; first: Failure['kind'] }[] = [];
  let errors = 0;

  async function reread(tool: Tool, { from, to }: Range): Promise<void> {
    for (let at = from, tries = 0; at < to && tries < LIMIT; tries++) {
      const failure = await tool('read', { from: at, to });
      if (!failure) return;
      const block = span(failure.offset, Math.min(BLOCK_BYTES, to - failure.offset));
      const unwritable = failure.kind !== 'unreadable' && (await tool('write', block));
      if (unwritable) step.blame({ offset: block.from, kind: 'unwritable' });
      else doubted.push({ tool, block, first: failure.kind });
      if (unwritable || failure.kind === 'unreadable') errors++;
      if (failure.belongsAt !== undefined) return void (await tool('write', span(failure.belongsAt, BLOCK_BYTES)));
      at = block.to;
    }
  }

  let sure = emptyCache(step);
  for (const window of WINDOWS) {
    const [from = 0, to = 0] = window.split(':').map(Number);
    if (errors < LIMIT) await reread(MODE === 'fast' ? withFio : helper, { from, to });
  }
  await reread(helper, span(TAIL_AT, TAIL_BYTES));

  sure &&= doubted.length === 0 || emptyCache(step);
  for (const { tool, block, first } of doubted) {
    const kind = (await tool('read', block))?.kind;
    if (kind && (kind !== 'corrupt' || (first !== 'unreadable' && sure))) step.blame({ offset: block.from, kind });
  }
  if (!sure) step.log.say('unsure');
  step.requireDrive();
}
