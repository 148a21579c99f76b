import { type DriveKind, driveKindSchema, type SmartReport } from '../../domain/smart/report.ts';
import { believableHours, believableTemperature } from './fields.ts';
import { ataJson } from './json-ata.ts';
import { detailsInJson } from './json-details.ts';
import { nvmeJson } from './json-nvme.ts';
import type { SmartctlDocument } from './json-schema.ts';
import { scsiJson } from './json-scsi.ts';

const PARSERS = { ata: ataJson, scsi: scsiJson, nvme: nvmeJson };

/** The keys come first: behind a RAID controller the protocol is the controller's, not always the drive's. */
export function kindOfJson(document: SmartctlDocument): DriveKind | null {
  const keys = Object.keys(document);
  const byKeys = driveKindSchema.options.find((kind) => keys.some((key) => key.startsWith(`${kind}_`)));
  return byKeys ?? driveKindSchema.safeParse(document.device?.protocol?.toLowerCase()).data ?? null;
}

/** What the keys that all protocols share say, then what the protocol's own say. */
export function jsonReports(document: SmartctlDocument, kind: DriveKind, notices: string): Partial<SmartReport>[] {
  const shared = {
    kind,
    model: document.model_name || null,
    serial: document.serial_number || null,
    firmware: document.firmware_version || null,
    capacity_bytes: document.user_capacity?.bytes,
    logical_sector_bytes: document.logical_block_size,
    solid_state: document.rotation_rate === undefined ? null : document.rotation_rate === 0,
    temperature_c: believableTemperature(document.temperature?.current),
    power_on_hours: believableHours(document.power_on_time?.hours),
    farm_hours: farmHoursInJson(document),
    health_passed: document.smart_status?.passed,
    wear_percent: kind === 'ata' ? null : document.endurance_used?.current_percent,
    spare_percent: document.spare_available?.current_percent,
    details: detailsInJson(document),
  };
  return [shared, PARSERS[kind](document, notices)];
}

export function farmHoursInJson({ seagate_farm_log: farm }: SmartctlDocument): number | null {
  return farm?.page_1_drive_information?.poh ?? farm?.drive_information?.power_on_hour ?? null;
}

/** smartctl's own words: all of them with `--json=o`, or else the few that it keeps as messages. */
export function textOfJson({ smartctl }: SmartctlDocument): string {
  const lines = smartctl?.output ?? smartctl?.messages?.map(({ string }) => string) ?? [];
  return lines.map((line) => `${line ?? ''}\n`).join('');
}
