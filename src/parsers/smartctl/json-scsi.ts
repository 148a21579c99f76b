import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { type SmartctlDocument, scsiSelfTestSchema } from './json-schema.ts';
import { scsiMinutes, scsiResult, scsiRunning, typeOfCode } from './self-test-codes.ts';

const LOG_ENTRIES = 20;
const FOREGROUND = 0x4;

export function scsiJson(document: SmartctlDocument): Partial<SmartReport> {
  const names = [document.scsi_vendor ?? document.vendor, document.scsi_product ?? document.product];
  const uncorrected = Object.values(document.scsi_error_counter_log ?? {}).flatMap(
    (counters) => counters?.total_uncorrected_errors ?? [],
  );
  const { scsi_self_test_status: status, scsi_extended_self_test_seconds: seconds } = document;
  const log = selfTestLog(document);
  return {
    model: document.scsi_model_name ?? (names.filter(Boolean).join(' ') || null),
    firmware: document.scsi_revision ?? document.revision,
    protection_type: document.scsi_protection_type,
    grown_defects: document.scsi_grown_defect_list,
    uncorrected_errors: uncorrected.length > 0 ? uncorrected.reduce((sum, count) => sum + count) : null,
    wear_percent: document.scsi_percentage_used_endurance_indicator,
    self_test_supported: log && true,
    self_test_running: status?.in_progress || (log && scsiRunning(log, document.power_on_time?.hours ?? null)),
    self_test_percent: status?.completion_percent,
    self_test_minutes: seconds ? scsiMinutes(seconds) : undefined,
    self_test_log: log,
  };
}

/** An empty log and no log look the same here; smartctl's text tells them apart. */
function selfTestLog(document: SmartctlDocument): SelfTestEntry[] | null {
  const log = Array.from({ length: LOG_ENTRIES }, (_, index) => document[`scsi_self_test_${index}`])
    .flatMap((row) => scsiSelfTestSchema.safeParse(row).data ?? [])
    .map(({ code, result, power_on_time, lba_first_failure }) => ({
      type: typeOfCode(code.value & ~FOREGROUND),
      result: scsiResult(result.value),
      description: result.string?.trim() ?? `result ${result.value}`,
      hours: power_on_time?.hours ?? null,
      lba: lba_first_failure?.value ?? null,
    }));
  return log.length > 0 ? log : null;
}
