import type { Range } from '../../domain/scan/plan.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import { doTail, expected } from './sectors.ts';
import { type Step, span } from './step.ts';

/** badblocks, with its words and its quirks. `listed` are byte offsets. */
async function badblocks(step: Step, range: Range): Promise<{ status: number; listed: number[] }> {
  const { log, variables } = step;
  const { BLOCK, REQUEST, LIMIT, PATTERN } = variables;
  const tooLarge = range.to / BLOCK > 2 ** 32 ? 'badblocks: invalid end block: must be 32-bit value' : undefined;
  const refusal = step.machine.refusal('badblocks') ?? tooLarge;
  if (refusal) {
    log.print(`${refusal}\n`);
    return { status: 1, listed: [] };
  }
  const listed = new Set<number>();
  const errors = { unreadable: 0, unwritable: 0, corrupt: 0, misplaced: 0 };
  const counts = () => `(${errors.unreadable}/${errors.unwritable}/${errors.corrupt} errors)`;
  const began = step.clockMs;

  async function phase(label: string, direction: 'write' | 'read'): Promise<void> {
    log.print(label);
    for await (const piece of step.pace(range, REQUEST)) {
      for (const { offset, kind } of step[direction](piece, expected(step, 0), (LIMIT * BLOCK) / BLOCK_BYTES)) {
        // In a write test it has moved on by one request when it compares.
        const request = offset - ((offset - range.from) % REQUEST);
        const lag = kind === 'corrupt' ? Math.min(REQUEST, range.to - request) : 0;
        const block = offset - (offset % BLOCK) + lag;
        if (listed.size >= LIMIT || listed.has(block)) continue;
        listed.add(block);
        errors[kind]++;
      }
      if (listed.size >= LIMIT) {
        log.print('Too many bad blocks, aborting test\n');
        break;
      }
      const elapsed = new Date(step.clockMs - began).toISOString().slice(15, 19);
      const progress = `${((piece.to / range.to) * 100).toFixed(2).padStart(6)}% done, ${elapsed} elapsed. ${counts()}`;
      log.redraw(progress + '\b'.repeat(progress.length));
    }
    log.print('done\n');
  }

  const [first, last] = [range.from / BLOCK, range.to / BLOCK - 1];
  const testing = `Testing with pattern 0x${Number(PATTERN).toString(16).padStart(2, '0')}: `;
  log.print(`Checking for bad blocks in read-write mode\nFrom block ${first} to ${last}\n`);
  await phase(testing, 'write');
  await phase('Reading and comparing: ', 'read');
  log.print(`Pass completed, ${listed.size} bad blocks found. ${counts()}\n`);
  return { status: 0, listed: [...listed] };
}

const sectorAt = (step: Step, offset: number) => span(offset, step.variables.SECTOR);
const stampFor = ({ variables: { OWNER, PATTERN, ROUND } }: Step, offset: number) =>
  `stamp ${OWNER} ${PATTERN} ${ROUND} ${offset}`;

export async function sweep(step: Step): Promise<void> {
  const { FROM, TO, STAMP_AT } = step.variables;
  doTail(step, 'write');
  const { status, listed } = await badblocks(step, { from: FROM, to: TO });
  step.log.say('badblocks', status);
  step.log.say('took', Math.ceil(step.clockMs));
  for (const offset of listed) step.suspect(offset);
  step.log.say('units', step.variables.BLOCK, FROM, TO);
  doTail(step, 'read');
  if (step.write(sectorAt(step, STAMP_AT), stampFor(step, STAMP_AT)).length > 0) step.suspect(STAMP_AT);
  else step.log.say('flushed');
  step.requireDrive();
}

export function checkStamps(step: Step): void {
  for (const offset of step.variables.STAMPS.map(Number)) {
    const [failure] = step.read(sectorAt(step, offset), stampFor(step, offset));
    if (failure?.kind === 'unreadable') step.suspect(offset);
    else step.log.say(failure ? 'lost' : 'stamp', offset);
  }
  step.requireDrive();
}

export function removeStamps(step: Step): void {
  for (const offset of step.variables.STAMPS.map(Number)) {
    const [sector, zeros] = [sectorAt(step, offset), expected(step, offset)];
    if (step.write(sector, zeros).length > 0 || step.read(sector, zeros).length > 0) step.suspect(offset);
    else step.log.say('stamp', offset);
  }
  step.requireDrive();
}
