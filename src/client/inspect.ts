import { type Policy, policySchema } from '../domain/job/job.ts';
import { decodeSaved } from '../domain/saved-text.ts';
import type { Inspection } from '../domain/smart/inspection.ts';
import { inspectText } from '../parsers/saved/inspection.ts';

/**
 * Judges a saved report of smartctl, nvme smart-log or CrystalDiskInfo, given as text or as a file's bytes. It needs
 * no app. A report that can't be judged has the verdict `unknown`.
 */
export function inspect(report: string | Uint8Array, options: Policy | { policy?: Policy } = {}): Inspection {
  const given = typeof options === 'string' ? options : (options.policy ?? 'new');
  const { data: policy } = policySchema.safeParse(given);
  if (!policy) throw new TypeError(`The policy must be ${policySchema.options.join(' or ')}, not ${given}.`);
  if (typeof report === 'string') return inspectText(report, policy);
  if (report instanceof Uint8Array) return inspectText(decodeSaved(report), policy);
  throw new TypeError("The report must be text, or a file's bytes.");
}
