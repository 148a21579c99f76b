import type { SmartReport } from '../../domain/smart/report.ts';

/** A tool other than smartctl, whose output sellers send. */
export interface OtherFormat {
  /** What to ask for, when the output is cut. */
  command: string;
  mark: RegExp;
  onceADrive: RegExp;
  /** `text` is tidy, which shortens long lines. `cut` says, as a clause, how the text is cut short. */
  read(text: string, untidy: string): { report: Partial<SmartReport>; cut: string | null };
}

/** As smartctl derives an NVMe drive's overall health. */
export const nvmeHealth = (critical_warning: number | null): Partial<SmartReport> => ({
  kind: 'nvme',
  solid_state: true,
  critical_warning,
  health_passed: critical_warning === null ? null : critical_warning === 0,
});
