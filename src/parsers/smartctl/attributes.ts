import { COUNTERS } from '../../domain/smart/counters.ts';
import type { Attribute, SmartReport } from '../../domain/smart/report.ts';
import {
  HOURS_ATTRIBUTE,
  OTHER_MEANING,
  type PercentRule,
  SEAGATE_MODEL,
  SPARE_RULES,
  TEMPERATURE_ATTRIBUTES,
  UNPACK,
  UNPACK_SEAGATE,
  WEAR_RULES,
} from './attribute-table.ts';
import { believableTemperature } from './fields.ts';

export type AttributeRow = Omit<Attribute, 'raw'>;

const MOST_HOURS = 2 ** 24;

/** All that an ATA attribute table says. `notices` is smartctl's text, where it warns of a bad checksum. */
export function readAttributes(rows: AttributeRow[], model: string | null, notices: string): Partial<SmartReport> {
  if (isGarbage(rows, notices)) return {};
  const unpack = SEAGATE_MODEL.test(model ?? '') ? UNPACK_SEAGATE : UNPACK;
  const attributes = rows.map((row) => ({ ...row, raw: decodeRaw(row, unpack) }));
  const rawOf = (id: number) => attributes.find((row) => row.id === id && !OTHER_MEANING.test(row.name))?.raw ?? null;
  const hours = rawOf(HOURS_ATTRIBUTE);
  const found: Partial<SmartReport> = {
    attributes,
    power_on_hours: hours !== null && hours < MOST_HOURS ? hours : null,
    temperature_c: TEMPERATURE_ATTRIBUTES.map((id) => believableTemperature(rawOf(id))).find(Boolean),
    wear_percent: percentBy(WEAR_RULES, attributes),
    spare_percent: percentBy(SPARE_RULES, attributes),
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
  if (!Number.isFinite(raw)) return null;
  // "errors/operations" is already decoded.
  return /^\d+\/\d+$/.test(raw_text) ? raw : (unpack[id]?.(raw) ?? raw);
}

function percentBy(rules: PercentRule[], attributes: Attribute[]): number | undefined {
  return rules
    .flatMap(({ name, percent }) => attributes.filter((row) => name.test(row.name)).map(percent))
    .find((percent) => percent !== null);
}
