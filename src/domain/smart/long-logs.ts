import { HOURS_ATTRIBUTE, type SmartReport } from './report.ts';

// The long logs are those that only `smartctl -x` shows.

const hoursAttribute = ({ attributes }: SmartReport) =>
  attributes.find(({ id }) => id === HOURS_ATTRIBUTE)?.raw ?? null;

/** A plain report, with what `long` knows beyond it. `long` may be of the same moment, or an earlier one. */
export function withLongLogs(report: SmartReport, long: SmartReport | null | undefined): SmartReport {
  if (report.long_logs_at || !long?.long_logs_at || long.serial !== report.serial) return report;
  const wear = [report.wear_percent, long.wear_percent].filter((percent) => percent !== null);
  return {
    ...report,
    long_logs_at: long.long_logs_at,
    locked: report.locked ?? long.locked,
    extended_error_log: report.extended_error_log ?? long.extended_error_log,
    lifetime_uncorrectable: report.lifetime_uncorrectable ?? long.lifetime_uncorrectable,
    // ATA's list of them is out of date once attribute 197 has moved.
    pending_defects: report.pending_defects ?? (report.pending === long.pending ? long.pending_defects : null),
    unmended_sectors: report.unmended_sectors ?? long.unmended_sectors,
    // The statistics go on past 100, where an attribute stops.
    wear_percent: wear.length > 0 ? Math.max(...wear) : null,
    power_on_hours: report.power_on_hours ?? hoursSince(long, report),
  };
}

/** An attribute with a maker's offset still counts the hours that go by. */
function hoursSince(long: SmartReport, report: SmartReport): number | null {
  const [then, now] = [hoursAttribute(long), hoursAttribute(report)];
  if (long.power_on_hours === null || then === null || now === null || now < then) return null;
  return long.power_on_hours + now - then;
}
