import { COUNTERS } from '../../domain/smart/counters.ts';
import { countIn, type Identity } from '../../domain/smart/quirks.ts';
import { type Attribute, HOURS_ATTRIBUTE, type SmartReport } from '../../domain/smart/report.ts';
import {
  HELIUM_ATTRIBUTES,
  OTHER_MEANING,
  type PercentRule,
  SEAGATE_MODEL,
  SPARE_RULES,
  TEMPERATURE_ATTRIBUTES,
  UNPACK,
  UNPACK_SEAGATE,
  WEAR_RULES,
} from './attribute-table.ts';
import { believableHours, believableTemperature, isPlaceholder } from './fields.ts';

export type AttributeRow = Omit<Attribute, 'raw'>;

/** All that an ATA attribute table says. `notices` is smartctl's text, where it warns of a bad checksum. */
export function readAttributes(rows: AttributeRow[], drive: Identity, notices: string): Partial<SmartReport> {
  if (isGarbage(rows, notices)) return {};
  const unpack = SEAGATE_MODEL.test(drive.model ?? '') ? UNPACK_SEAGATE : UNPACK;
  const attributes = rows.map((row) => ({ ...row, raw: decodeRaw(row, unpack) }));
  const rawOf = (id: number) => {
    const row = attributes.find((each) => each.id === id && !OTHER_MEANING.test(each.name));
    return row ? countIn(row, drive) : null;
  };
  const found: Partial<SmartReport> = {
    attributes,
    power_on_hours: believableHours(rawOf(HOURS_ATTRIBUTE)),
    temperature_c: TEMPERATURE_ATTRIBUTES.map((id) => believableTemperature(rawOf(id))).find(Boolean),
    wear_percent: percentBy(WEAR_RULES, attributes),
    spare_percent: percentBy(SPARE_RULES, attributes),
    helium_percent: heliumLevel(attributes),
  };
  for (const { key, attribute } of COUNTERS) if (attribute) found[key] = rawOf(attribute);
  return found;
}

/** Some sound drives get the checksum wrong, so it takes a table that makes no sense as well. */
function isGarbage(rows: AttributeRow[], notices: string): boolean {
  if (!/Attribute Data Structure error: invalid SMART checksum/.test(notices)) return false;
  const unknown = rows.filter(({ name }) => name.startsWith('Unknown')).length;
  return new Set(rows.map(({ id }) => id)).size < rows.length || unknown > rows.length * 0.75;
}

function decodeRaw({ id, raw_text }: AttributeRow, unpack: typeof UNPACK): number | null {
  // Three words, the highest first: the last is the count.
  const words = /^\d+ \d+ (\d+)$/.exec(raw_text);
  const raw = Number(words?.[1] ?? /^(?:0x[\da-f]+|-?\d+)/i.exec(raw_text)?.[0]);
  if (!Number.isFinite(raw) || isFilled(raw_text, raw)) return null;
  // "errors/operations" is already decoded.
  return /^\d+\/\d+$/.test(raw_text) ? raw : (unpack[id]?.(raw) ?? raw);
}

/** smartctl may have split a placeholder into words, as in "25700 (0 25700)". */
function isFilled(text: string, raw: number): boolean {
  const inWords = /^\d+ (\d+ \d+|\(\d+ \d+\))$/.test(text);
  if (!inWords) return isPlaceholder(raw);
  const words = (text.match(/\d+/g) ?? []).map(Number).filter((word) => word !== 0);
  return raw !== 0 && words.length > 1 && words.every((word) => word === raw) && isPlaceholder(raw * 0x10001);
}

function heliumLevel(attributes: Attribute[]): number | null {
  const isHelium = (row: Attribute) =>
    HELIUM_ATTRIBUTES.some(
      ({ ids, threshold, name }) => ids.includes(row.id) && (row.threshold === threshold || name.test(row.name)),
    );
  const levels = attributes.filter(isHelium).flatMap(({ value }) => value || []);
  return levels.length > 0 ? Math.min(100, ...levels) : null;
}

function percentBy(rules: PercentRule[], attributes: Attribute[]): number | undefined {
  return rules
    .flatMap(({ name, percent }) => attributes.filter((row) => name.test(row.name)).map(percent))
    .find((percent) => percent !== null);
}
