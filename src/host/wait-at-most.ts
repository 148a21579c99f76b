import { setTimeout as sleep } from 'node:timers/promises';

/** Work that takes longer goes on unwatched. The wait doesn't keep the process alive. */
export async function waitAtMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  await Promise.race([work, sleep(milliseconds, undefined, { ref: false })]);
}
