import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { believableSpareThreshold, believableTemperature } from './fields.ts';
import type { SmartctlDocument } from './json-schema.ts';
import { nvmeResult, typeOfCode } from './self-test-codes.ts';

// Short, extended and vendor specific. Unused slots of the log come as nulls, or as junk outside these ranges.
const TEST_CODES = [0x1, 0x2, 0xe];
const LAST_RESULT = 9;

export function nvmeJson(document: SmartctlDocument): Partial<SmartReport> {
  const { nvme_smart_health_information_log: health, nvme_self_test_log: log, temperature } = document;
  const limits = document.nvme_composite_temperature_threshold;
  const operation = log?.current_self_test_operation?.value;
  return {
    capacity_bytes: document.nvme_total_capacity || null,
    solid_state: true,
    temperature_c: believableTemperature(health?.temperature),
    temperature_warn_c: believableTemperature(limits?.warning ?? temperature?.op_limit_max),
    temperature_crit_c: believableTemperature(limits?.critical ?? temperature?.critical_limit_max),
    power_on_hours: health?.power_on_hours,
    media_errors: health?.media_errors,
    critical_warning: health?.critical_warning,
    wear_percent: health?.percentage_used,
    spare_percent: health?.available_spare,
    spare_threshold_percent: believableSpareThreshold(health?.available_spare_threshold),
    self_test_supported: log ? true : document.nvme_optional_admin_commands?.self_test,
    self_test_running: operation === undefined ? null : operation !== 0,
    self_test_percent: operation ? log?.current_self_test_completion_percent : null,
    self_test_log: log && selfTestLog(log),
  };
}

function selfTestLog({ table = [] }: NonNullable<SmartctlDocument['nvme_self_test_log']>): SelfTestEntry[] {
  return table
    .filter((row) => row !== undefined)
    .filter((row) => TEST_CODES.includes(row.self_test_code.value) && row.self_test_result.value <= LAST_RESULT)
    .map(({ self_test_code: code, self_test_result: result, power_on_hours, lba }) => ({
      type: typeOfCode(code.value),
      result: nvmeResult(result.value),
      description: result.string ?? `result ${result.value}`,
      hours: power_on_hours ?? null,
      lba: lba ?? null,
    }));
}
