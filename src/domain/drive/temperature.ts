import type { SmartReport } from '../smart/report.ts';

const NVME_DEFAULTS = { warn: 70, critical: 80 };
const RESUME_MARGIN_C = 5;

export interface TemperatureLimits {
  warn: number;
  /** A job pauses at this temperature... */
  critical: number;
  /** ...and goes on at this one. */
  resume: number;
}

/** A SCSI trip temperature is never used: enclosures report ones that a healthy drive reaches. */
export function temperatureLimits(
  report: SmartReport | null,
  settings: { temp_warn_c: number; temp_crit_c: number },
): TemperatureLimits {
  const { warn, critical } =
    report?.kind === 'nvme' ? nvmeLimits(report) : { warn: settings.temp_warn_c, critical: settings.temp_crit_c };
  return { warn, critical, resume: critical - RESUME_MARGIN_C };
}

function nvmeLimits({ temperature_warn_c, temperature_crit_c }: SmartReport) {
  const critical = temperature_crit_c ?? Math.max(NVME_DEFAULTS.critical, temperature_warn_c ?? 0);
  return { warn: Math.min(temperature_warn_c ?? NVME_DEFAULTS.warn, critical), critical };
}
