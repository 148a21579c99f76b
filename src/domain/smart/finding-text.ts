import type { FailedReason } from '../job/job.ts';
import type { Finding } from './finding.ts';

export const RETURN_IT = 'Copy off what matters, and return or replace the drive.';

/** `sentences` say what was found, what that means and what to do. */
export const warn = (key: string, ...sentences: string[]): Finding => ({
  key,
  severity: 'warn',
  reason: null,
  text: sentences.join(' '),
});

export const fail = (key: string, reason: FailedReason, ...sentences: string[]): Finding => ({
  key,
  severity: 'fail',
  reason,
  text: [...sentences, RETURN_IT].join(' '),
});
