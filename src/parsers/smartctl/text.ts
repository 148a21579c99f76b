import type { DriveKind, SmartReport } from '../../domain/smart/report.ts';
import { field, has, numberAt, numberField } from './fields.ts';
import { ATTRIBUTE_ROW, ataText } from './text-ata.ts';
import { nvmeText } from './text-nvme.ts';
import { scsiText } from './text-scsi.ts';

const HEALTH = /^SMART overall-health self-assessment test result: +(PASSED|FAILED)/m;

/** The first that matches decides. ATA and NVMe share the health line, so it comes last. */
const MARKS: [DriveKind, RegExp][] = [
  ['nvme', /^(Model Number:|SMART\/Health Information|Self-test Log \(NVMe|Critical Warning:)/m],
  ['ata', /^(Device Model:|General SMART Values:|ID# +ATTRIBUTE_NAME|Num +Test_Description +Status +Remaining)/m],
  ['ata', ATTRIBUTE_ROW],
  [
    'scsi',
    /^(SMART Health Status:|Device: .* Version:|Elements in grown defect|Error counter log:|SMART Self-test log$)/m,
  ],
  ['scsi', /^Vendor:.*\n+Product:|^Current Drive Temperature:/m],
  ['ata', HEALTH],
];
const PARSERS = { ata: ataText, scsi: scsiText, nvme: nvmeText };

export const kindOfText = (text: string): DriveKind | null => MARKS.find(([, mark]) => has(text, mark))?.[0] ?? null;

/** What tidy text says of a drive of this kind. */
export function textReport(text: string, kind: DriveKind): Partial<SmartReport> {
  const health = HEALTH.exec(text)?.[1];
  const rotation = field(text, 'Rotation Rate') ?? '';
  return {
    kind,
    serial: field(text, 'Serial [Nn]umber'),
    firmware: field(text, 'Firmware Version'),
    capacity_bytes: numberField(text, 'User Capacity'),
    solid_state: /^Solid State/.test(rotation) ? true : /^[1-9]\d+ rpm/.test(rotation) ? false : null,
    health_passed: health ? health === 'PASSED' : null,
    farm_hours: farmHoursInText(text),
    ...PARSERS[kind](text),
  };
}

export function farmHoursInText(text: string): number | null {
  const start = text.search(/^(Seagate Field Access Reliability Metrics|FARM Log )/m);
  return start === -1 ? null : numberAt(text.slice(start), /^Power[ -]on Hours?: +(\d+)/im);
}
