import type { SmartReport } from '../../domain/smart/report.ts';
import { LAST_WATCHED_ATTRIBUTE } from '../smartctl/attribute-table.ts';
import { type AttributeRow, readAttributes } from '../smartctl/attributes.ts';
import { believableSpareThreshold, believableTemperature, count, field, numberAt } from '../smartctl/fields.ts';
import { nvmeHealth, type OtherFormat } from './other-format.ts';

// What CrystalDiskInfo copies and saves. Its labels are English in every language; its values and names are not.

const LEVEL = '(?: +([\\d_]{1,3}|-+))?';
/** The id and the raw value are hexadecimal. An NVMe drive has no levels, and some old SSDs have one. */
const ROW = new RegExp(`^([\\dA-F]{2})${LEVEL.repeat(3)} +([\\dA-F]{12}|[\\dA-F]{14}|[\\dA-F]{16}) +(\\S.*)$`, 'gm');
const ROW_START = /^[\dA-F]{2}( +[\d_]{3}\b| +[\dA-F]{6}|$)/gm;
const TABLE_HEADING = /^ID .*Raw ?Values.*$/m;
const RAW_DIGITS = 12;
const NVME = { critical_warning: 1, spare: 3, spare_threshold: 4, wear: 5, hours: 12, media_errors: 14 };
const MEGABYTES: Record<string, number> = { M: 1, G: 1e3, T: 1e6 };

const entry = (text: string, label: string) => field(text, `${label} +`);

function rowsOf(table: string): AttributeRow[] {
  const level = (column = '-') => (column.startsWith('-') ? null : Number(column.replaceAll('_', '')));
  return [...table.matchAll(ROW)].map(([, id, current, lowest, limit, raw = '', name = '']) => {
    const [value, worst, threshold] = [level(current), level(lowest), level(limit)];
    const reached = (each: number | null) => each !== null && threshold !== null && threshold > 0 && each <= threshold;
    return {
      id: Number(`0x${id}`),
      name: name.replace(/ +/g, '_'),
      value,
      worst,
      threshold,
      // The flags are not shown. CrystalDiskInfo itself calls a drive bad for any attribute below its threshold.
      prefail: Boolean(threshold),
      when_failed: reached(value) ? 'now' : reached(worst) ? 'past' : null,
      raw_text: String(Number(`0x${raw.slice(-RAW_DIGITS)}`)),
    };
  });
}

function identityIn(text: string): Partial<SmartReport> {
  const [, size, unit = ''] = /^(\d+(?:[.,]\d+)?) ([MGT])B/.exec(entry(text, 'Disk Size') ?? '') ?? [];
  return {
    model: entry(text, 'Model'),
    serial: entry(text, 'Serial Number'),
    firmware: entry(text, 'Firmware'),
    capacity_bytes: size ? Math.round(Number(size.replace(',', '.')) * (MEGABYTES[unit] ?? 0)) * 1e6 : null,
    power_on_hours: numberAt(entry(text, 'Power On Hours') ?? '', /^(\d+) /),
    temperature_c: believableTemperature(numberAt(entry(text, 'Temperature') ?? '', /^(-?\d+) C/)),
  };
}

function nvmeReport(rows: AttributeRow[]): Partial<SmartReport> {
  const raw = (id: number) => numberAt(rows.find((row) => row.id === id)?.raw_text ?? '', /(\d+)/);
  return {
    ...nvmeHealth(raw(NVME.critical_warning)),
    spare_percent: raw(NVME.spare),
    spare_threshold_percent: believableSpareThreshold(raw(NVME.spare_threshold)),
    wear_percent: raw(NVME.wear),
    power_on_hours: raw(NVME.hours),
    media_errors: raw(NVME.media_errors),
  };
}

function ataReport(text: string, rows: AttributeRow[]): Partial<SmartReport> {
  const attributes = readAttributes(rows, { model: entry(text, 'Model') }, '');
  const status = entry(text, 'Health Status');
  const life = numberAt(status ?? '', /\((\d+) ?%\)/);
  const rotation = entry(text, 'Rotation Rate') ?? '';
  return {
    ...attributes,
    kind: 'ata',
    solid_state: /SSD/.test(rotation) ? true : /RPM/.test(rotation) ? false : null,
    wear_percent: life === null ? null : 100 - life,
    // Its status is worked out from this table, so in any language the table says as much. Spent life is "Bad" too.
    health_passed: status === null || /^Unknown/.test(status) ? null : !/^Bad/.test(status) || life === 0,
  };
}

function whereCut(table: string, rows: AttributeRow[], nvme: boolean): string | null {
  if (rows.length === 0) return 'its S.M.A.R.T. table is missing';
  if (count(table, ROW_START) > rows.length) return 'a row of the attribute table is incomplete';
  const has = (id: number) => rows.some((row) => row.id === id);
  const whole = nvme
    ? has(NVME.critical_warning) && has(NVME.media_errors)
    : has(LAST_WATCHED_ATTRIBUTE) || (has(197) && has(198)) || /\S\n(\n|```)/.test(table.trimStart());
  return whole ? null : 'it stops inside the attribute table';
}

export const crystalDiskInfo: OtherFormat = {
  command: "CrystalDiskInfo's Edit > Copy",
  mark: /^(CrystalDiskInfo \d|ID (Cur +Wor +Thr +)?Raw ?Values ?\(\d\))/m,
  onceADrive: /^ID .*Raw ?Values/gm,
  read(text) {
    const [before = '', after = ''] = text.split(TABLE_HEADING, 2);
    const [table = ''] = after.split(/^-+ ?(IDENTIFY|SMART_)/m, 1);
    const rows = rowsOf(table);
    const nvme = /^ID +RawValues/m.test(text);
    const known = Object.entries(identityIn(before)).filter(([, value]) => value !== null);
    const report = { ...(nvme ? nvmeReport(rows) : ataReport(before, rows)), ...Object.fromEntries(known) };
    return { report, cut: whereCut(table, rows, nvme) };
  },
};
