import { COUNTERS } from '../../domain/smart/counters.ts';
import { isShingledModel } from '../../domain/smart/quirks.ts';
import { blankReport, type SmartReport } from '../../domain/smart/report.ts';
import { hasSmartData } from '../../domain/smart/verdict.ts';
import { believableHours, isPlaceholder } from './fields.ts';

/** Each field comes from the first source that has it. Null if no drive is to be seen in them. */
export function merged(sources: Partial<SmartReport>[]): SmartReport | null {
  const said = sources
    .toReversed()
    .flatMap((source) => Object.entries(source).filter(([, value]) => value !== null && value !== undefined));
  const report: SmartReport = { ...blankReport(), ...Object.fromEntries(said) };
  const signs = [report.model, report.serial, report.health_passed, report.temperature_c, report.self_test_running];
  const answered = hasSmartData(report) || report.self_test_log || signs.some((value) => value !== null);
  return answered ? believed(report) : null;
}

function believed(report: SmartReport): SmartReport {
  const placeholders = COUNTERS.filter(({ key }) => isPlaceholder(report[key] ?? 0));
  return {
    ...report,
    ...Object.fromEntries(placeholders.map(({ key }) => [key, null])),
    power_on_hours: believableHours(report.power_on_hours),
    shingled: report.shingled || isShingledModel(report) || null,
    // smartctl guesses the names of attributes, so a hard disk can seem to have an SSD's, and the other way round.
    ...(report.solid_state === false && { wear_percent: null, spare_percent: null }),
    ...(report.solid_state === true && { helium_percent: null, shingled: null }),
  };
}
