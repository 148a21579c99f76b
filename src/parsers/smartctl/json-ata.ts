import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';
import { errorLogsInJson, readStatistics, statisticsInJson } from './ata-logs.ts';
import { type AttributeRow, readAttributes } from './attributes.ts';
import { believableAtaWear } from './fields.ts';
import type { SmartctlDocument } from './json-schema.ts';
import { ataExecution, ataResult, conveyanceMinutes, typeOfCode } from './self-test-codes.ts';

const CAPTIVE = 0x80;
const CONVEYANCE = 3;

export function ataJson(document: SmartctlDocument, notices: string): Partial<SmartReport> {
  const model = document.model_name ?? null;
  const { self_test, capabilities } = document.ata_smart_data ?? {};
  const minutes = self_test?.polling_minutes;
  const { model_family, ata_security: security } = document;
  const attributes = readAttributes(attributeRows(document), { model, model_family }, notices);
  return {
    ...attributes,
    ...readStatistics(statisticsInJson(document), {
      ...attributes,
      wear_percent: believableAtaWear(document.endurance_used?.current_percent) ?? attributes.wear_percent,
    }),
    ...errorLogsInJson(document, notices),
    model_family,
    shingled: document.zoned_device?.capabilities ? true : null,
    locked: security && (security.locked ?? false),
    pending_defects: document.ata_pending_defects_log?.count,
    ...ataExecution(self_test?.status?.value, model),
    self_test_supported: document.smart_support?.available === false ? false : capabilities?.self_tests_supported,
    self_test_minutes: minutes && {
      short: minutes.short ?? null,
      long: minutes.extended ?? null,
      ...conveyanceMinutes(minutes.conveyance),
    },
    self_test_log: selfTestLog(document),
  };
}

function attributeRows({ ata_smart_attributes }: SmartctlDocument): AttributeRow[] {
  return (ata_smart_attributes?.table ?? []).map(({ id, name, value, worst, thresh, when_failed, flags, raw }) => ({
    id,
    name: name ?? 'Unknown_Attribute',
    value: value ?? null,
    worst: worst ?? null,
    threshold: thresh ?? null,
    prefail: flags?.prefailure ?? (flags?.value ?? 0) % 2 === 1,
    flags: flags?.value,
    when_failed: when_failed === 'now' || when_failed === 'past' ? when_failed : null,
    // `raw.value` stays packed even where smartctl knows how to decode it.
    raw_text: 'string' in raw ? raw.string : String(raw.value),
    raw_packed: raw.value,
  }));
}

function selfTestLog({ ata_smart_self_test_log: logs }: SmartctlDocument): SelfTestEntry[] | null {
  const log = logs?.extended?.table ? logs.extended : (logs?.standard ?? logs?.extended);
  if (!log) return null;
  return (log.table ?? [])
    .filter((row) => row !== undefined)
    .map(({ type, status, lifetime_hours, lba }) => ({
      type: typeOfCode(type.value & ~CAPTIVE),
      ...((type.value & ~CAPTIVE) === CONVEYANCE && { conveyance: true as const }),
      // `status.passed` is true for a running test and absent for an aborted one.
      result: ataResult(status.value),
      description: status.string ?? `status ${status.value}`,
      hours: lifetime_hours ?? null,
      lba: lba ?? null,
    }));
}
