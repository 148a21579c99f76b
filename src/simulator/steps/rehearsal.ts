import { SimulatedDrive } from '../drive/drive.ts';
import type { Device } from '../machine.ts';
import { requireFio } from './fast.ts';
import { type Step, StepEnd, span, type Variables } from './step.ts';

/** The file that a rehearsal writes to. */
export const rehearsalFile = ({ SIZE }: Variables): Device => ({
  name: 'none',
  fingerprint: '',
  drive: new SimulatedDrive({ serial: '', model: '', kind: 'nvme', size_bytes: SIZE, bytes_per_second: 1e12 }, 1),
});

/** As in rehearsal.sh. */
export function rehearseReads(step: Step): void {
  const { SIZE, REQUEST, MODE } = step.variables;
  if (MODE === 'fast') requireFio(step);
  const refusal = MODE === 'thorough' && step.machine.refusal('badblocks');
  if (refusal) {
    step.log.print(`${refusal}\n`);
    throw new StepEnd('broken', 'badblocks failed');
  }
  if (step.read(span(SIZE - (SIZE % REQUEST) - REQUEST, REQUEST), null).length === 0) step.log.say('direct');
}
