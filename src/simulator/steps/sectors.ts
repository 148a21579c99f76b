import { patternContent } from '../drive/medium.ts';
import { type Step, span } from './step.ts';

/** What belongs at an offset. A fast scan has no pattern, and comes here only for its tail. */
export const expected = ({ variables: { PATTERN, OWNER } }: Step, offset: number): string =>
  PATTERN === '' ? `tail ${OWNER} ${offset}` : patternContent(Number(PATTERN));

export function doTail(step: Step, direction: 'write' | 'read'): void {
  const { TAIL_AT, TAIL_BYTES } = step.variables;
  if (TAIL_BYTES === 0) return;
  if (step[direction](span(TAIL_AT, TAIL_BYTES), expected(step, TAIL_AT)).length > 0) step.suspect(TAIL_AT);
  else step.log.say('tail', direction === 'write' ? 'written' : 'read');
}
