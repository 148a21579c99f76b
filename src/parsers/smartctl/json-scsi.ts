import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { believableTemperature } from './fields.ts';
import { type SmartctlDocument, scsiSelfTestSchema } from './json-schema.ts';
import { unmendedInJson } from './scsi-background-scan.ts';
import { scsiMinutes, scsiResult, scsiRunning, typeOfCode } from './self-test-codes.ts';

const LOG_ENTRIES = 20;
const FOREGROUND = 0x4;
const HOST_MANAGED = 0x14;

export function scsiJson(document: SmartctlDocument): Partial<SmartReport> {
  const names = [document.scsi_vendor ?? document.vendor, document.scsi_product ?? document.product];
  const uncorrected = Object.values(document.scsi_error_counter_log ?? {}).flatMap(
    (counters) => counters?.total_uncorrected_errors ?? [],
  );
  const { scsi_self_test_status: status, scsi_extended_self_test_seconds: seconds } = document;
  const log = selfTestLog(document);
  const complaint = document.smart_status?.scsi;
  const zoned = document.scsi_host_aware_zoned_block_capable || document.scsi_device_managed_zoned_block_capable;
  return {
    model: document.scsi_model_name ?? (names.filter(Boolean).join(' ') || null),
    firmware: document.scsi_revision ?? document.revision,
    protection_type: document.scsi_protection_type,
    shingled: zoned || document.device_type?.scsi_value === HOST_MANAGED || null,
    temperature_c: believableTemperature(document.scsi_environmental_reports?.temperature_1?.current),
    health_status:
      complaint &&
      `${complaint.ie_string ?? ''} [asc=${complaint.asc.toString(16)}, ascq=${complaint.ascq.toString(16)}]`.trim(),
    grown_defects: document.scsi_grown_defect_list,
    pending_defects: document.scsi_pending_defects?.count,
    unmended_sectors: unmendedInJson(document),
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
