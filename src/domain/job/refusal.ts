/** A request that is understood but not carried out. The message names the cause and the cure. */
export class Refusal extends Error {
  constructor(
    readonly kind: 'not_found' | 'conflict' | 'unavailable',
    readonly code: string,
    message: string,
    /** For a start: each drive that was refused, and why. */
    readonly drives: { drive_id: string; reason: string; message: string }[] = [],
  ) {
    super(message);
  }
}
