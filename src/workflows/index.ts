export { sendAlert } from './alert.ts';
export { burnIn, selfTest } from './burn-in.ts';
export { dailyReport } from './daily-report.ts';
export { quarantine } from './quarantine.ts';
export { rescue } from './rescue.ts';
export { rollCall } from './roll-call.ts';
export { scheduledSelfTests } from './scheduled-self-tests.ts';
