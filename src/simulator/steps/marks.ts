import { type Finding, findingSchema } from '../../domain/scan/marks.ts';
import { fillContent } from '../drive/medium.ts';
import { type Step, StepEnd, span } from './step.ts';

/** As the helper's `look`. A corrupt block has a flipped bit, which only a stamp's exact text shows. */
function lookAt(step: Step, offset: number): Finding {
  const { SECTOR, OWNER, FILL } = step.variables;
  if (step.read(span(offset, SECTOR), null).length > 0) return 'unreadable';
  const { content, misplaced, corrupt } = step.device.drive.medium.at(offset);
  if (content === fillContent(FILL)) return misplaced ? 'stray' : 'fill';
  const [kind, first, pattern, , address] = content.split(' ');
  if (kind === 'factory') return '0';
  if (kind === 'pattern') return findingSchema.catch('other').parse(first);
  if (first !== OWNER) return 'other';
  return kind === 'stamp' && address === `${offset}` && !corrupt ? findingSchema.parse(`stamp${pattern}`) : 'stray';
}

/** As in marks.sh. */
export function checkMarks(step: Step): void {
  const marks = step.variables.MARKS.map((mark) => {
    const [offset = '', expected = ''] = mark.split(':');
    return { offset, expected: expected.split(','), finding: lookAt(step, Number(offset)) };
  });
  if (marks.some(({ expected, finding }) => !expected.includes(finding))) {
    step.requireDrive();
    for (const { offset, finding } of marks) step.log.say('found', offset, finding);
    throw new StepEnd('marks');
  }
  if (marks.length > 0) step.log.say('marks', marks.length);
}

export function confirmMarks(step: Step): void {
  for (const offset of step.variables.NEW_MARKS.map(Number)) {
    if (step.suspects >= step.variables.LIMIT) return;
    if (!['fill', 'stray'].includes(lookAt(step, offset))) step.suspect(offset);
  }
}
