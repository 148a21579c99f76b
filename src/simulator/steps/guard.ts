import { listedUse, signaturesOf } from '../inventory.ts';
import { type Step, StepEnd, span } from './step.ts';

export function recogniseDrive(step: Step): void {
  const { SMART_SERIAL } = step.variables;
  if (SMART_SERIAL && SMART_SERIAL !== step.device.drive.serial) throw new StepEnd('moved');
  if (!step.answers()) throw new StepEnd('unchecked', 'the drive does not answer reads');
}

/** As in guard.sh. */
export function guard(step: Step): void {
  const { variables, machine } = step;
  const { drive } = step.device;
  recogniseDrive(step);
  const zpool = machine.refusingTools.get('zpool');
  if (zpool) throw new StepEnd('unchecked', `what uses the drive could not be listed: ${zpool}`);
  const use = listedUse(drive);
  if (use) throw new StepEnd('used', use);
  if (machine.refusal('wipefs')) throw new StepEnd('unchecked', 'the drive could not be probed for data');
  const foreign = signaturesOf(drive).find((signature) => !variables.SIGNATURES.includes(signature));
  if (foreign) throw new StepEnd('data', foreign);
}

export function clear(step: Step): void {
  const { data } = step.device.drive;
  if (data) {
    step.write(span(0, step.variables.SECTOR), 'wiped');
    step.log.print(`/dev/${step.device.name}: the signatures of gpt and ${data.type} were erased\n`);
  }
  step.log.say('cleared');
}
