export { sendAlert } from './alert.ts';
export { burnIn, selfTest } from './burn-in.ts';
export { dailyReport } from './daily-report.ts';
export { quarantine } from './quarantine.ts';
export { rescue } from './rescue.ts';
export { scheduledSelfTests } from './scheduled-self-tests.ts';

/** An app that starts sends this before it has a worker. Whoever answers is another app on its task queue. */
export async function rollCall(): Promise<void> {}
