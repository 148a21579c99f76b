import type { Attribute } from '../../domain/smart/report.ts';
import { believableAtaWear } from './fields.ts';

// How to read ATA's attributes. The formats and the names are from smartmontools' drivedb.h.

const WORD = 2 ** 16;
const TWO_WORDS = 2 ** 32;

const lowWord = (raw: number) => raw % WORD;
const lowTwoWords = (raw: number) => raw % TWO_WORDS;
/** No real count is this large, so the upper words hold something else. */
const lowWordIfPacked = (raw: number) => (raw >= TWO_WORDS ? lowWord(raw) : raw);
const lowByte = (raw: number) => raw % 256;
const highWord = (raw: number) => Math.floor(raw / TWO_WORDS);

type Unpackers = Record<number, (raw: number) => number>;

/** By attribute id, for the raw values that smartctl prints undecoded when its database doesn't cover a model. */
export const UNPACK: Unpackers = {
  5: lowWordIfPacked,
  9: lowTwoWords,
  10: lowWordIfPacked,
  187: lowWordIfPacked,
  188: lowWord,
  190: lowByte,
  194: lowByte,
  197: lowTwoWords,
  198: lowTwoWords,
  240: lowTwoWords,
};

/** Seagate's error rates count operations in the low 32 bits, and errors above them. */
export const UNPACK_SEAGATE: Unpackers = { ...UNPACK, 1: highWord, 7: highWord, 195: highWord };
export const SEAGATE_MODEL = /^ST\d/;

/** Attributes are matched by id, but some SSDs use a well-known id for traffic or for nothing. */
export const OTHER_MEANING = /Host_(Reads|Writes)|Sectors_Tot|Not_In_Use|Unknown_JMF|Temp_Warning|^SATA_Error_Ct$/;

export const LAST_WATCHED_ATTRIBUTE = 199;
export const TEMPERATURE_ATTRIBUTES = [194, 190];

export interface PercentRule {
  name: RegExp;
  percent(attribute: Attribute): number | null;
}

const left = ({ value }: Attribute) => (value !== null && value <= 100 ? value : null);
const used = (attribute: Attribute) => {
  const remaining = left(attribute);
  return remaining === null ? null : 100 - remaining;
};

/** Life that counts down past 0 wraps to 255. It shows by agreeing with the raw value, which is the life used. */
const usedPastZero = ({ value, raw }: Attribute) => (raw !== null && value === 256 + 100 - raw ? raw : null);

/** SSD makers agree on no id for wear or spare, so these go by the name in smartctl's database. The first wins. */
export const WEAR_RULES: PercentRule[] = [
  { name: /^Percent_Lifetime_Remain/, percent: (row) => used(row) ?? usedPastZero(row) },
  { name: /Life.*Used/, percent: ({ raw }) => believableAtaWear(raw) },
  {
    // Some keep the normalised value at 100 or 0, and count down in the raw one.
    name: /Life_?(time_)?(Left|Remain)|Remaining_Life/,
    percent: (row) => ((row.value === 100 || row.value === 0) && row.raw && row.raw <= 100 ? 100 - row.raw : used(row)),
  },
  // smartctl guesses these names for drives that it doesn't know, where a value of 0 means "not in use".
  // They count down to 1, and stay there.
  {
    name: /^(Wear_Leveling_Count|Media_Wearout_Indicator)$/,
    percent: (row) => (row.value === 1 ? 100 : row.value ? used(row) : null),
  },
];

export const SPARE_RULES: PercentRule[] = [
  { name: /Avail.*_Rese?rvd_Space|^(Unused|Used)_Rsvd_Blk_Cnt_Tot/, percent: (row) => left(row) || null },
];

/** Where smartctl doesn't know the model, or the name is translated, the maker's threshold gives the attribute away. */
export const HELIUM_ATTRIBUTES = [
  { maker: 'HGST and WD', ids: [22], threshold: 25, name: /Helium/i },
  { maker: 'Toshiba', ids: [23, 24], threshold: 75, name: /Helium/i },
  { maker: 'Seagate', ids: [200], name: /^Pressure_Limit/ },
];
