import type { Attribute, SmartReport } from './report.ts';

// What some models do that no standard says. "drivedb.h" is smartmontools' drive database, at release 7.4.

export type Identity = Partial<Pick<SmartReport, 'model' | 'model_family' | 'firmware' | 'serial'>>;
type Subject = Identity & { attribute_name?: string };

interface Quirk {
  /** It applies if any of these matches. */
  on: { [Field in keyof Subject]?: RegExp };
  source: string;
}

const appliesTo = (subject: Subject) => (quirk: Quirk) =>
  Object.entries(quirk.on).some(([field, pattern]) => pattern.test(subject[field as keyof Subject] ?? ''));

interface CounterQuirk extends Quirk {
  attribute: number;
  /** What the raw value counts, or null if it is no count. */
  count(row: Attribute): number | null;
}

const withoutFlicker = ({ raw }: Attribute) => (raw === 1 ? 0 : raw);

const COUNTER_QUIRKS: CounterQuirk[] = [
  {
    // Its housekeeping flips the count between 0 and 1. Real damage goes higher, or shows in 5 and 198.
    on: { model: /MX500/, attribute_name: /^Bogus_Current_Pend/ },
    attribute: 197,
    count: withoutFlicker,
    source: 'smartmontools issue 48; drivedb.h',
  },
  {
    // With no model in the output, this name is the only sign of an MX500.
    on: { model: /^$/ },
    attribute: 197,
    count: (row) => (/^Current_Pending_ECC/.test(row.name) ? withoutFlicker(row) : row.raw),
    source: 'smartmontools issue 48; drivedb.h',
  },
  {
    // Intel's SandForce drives keep a rate here, which runs into the millions on a sound one.
    on: {
      model_family: /^Intel (330|335|520|525|53[05x])\b/,
      model: /^INTEL SSD(SC2[BC][WT]\d{3}A[34]|MCEAC\d{3}B3|(MCEA|SC2B|SCKJ)[WF]\d{3}(A[45]|H6))/i,
    },
    attribute: 187,
    count: () => null,
    source: 'Field report ata-187-is-a-rate; the models are from drivedb.h',
  },
];

export function countIn(row: Attribute, drive: Identity): number | null {
  const quirks = COUNTER_QUIRKS.filter(appliesTo({ ...drive, attribute_name: row.name }));
  const quirk = quirks.find(({ attribute }) => attribute === row.id);
  return quirk ? quirk.count(row) : row.raw;
}

/** Firmware that can't start falls back on a small program, which goes by a name of its own. */
const ERROR_MODES: Quirk[] = [
  { on: { firmware: /^ERRORMOD/i }, source: 'Samsung: linux-nvme/nvme-cli issue 2844' },
  { on: { serial: /^BAD_CTX/ }, source: 'Intel: freek.ws/2014/11/12, on the "8 MB bug"' },
  { on: { model: /^SATAFIRM +S11/ }, source: "Phison: owners' reports of the Kingston A400" },
];

export const isInErrorMode = (drive: Identity): boolean => ERROR_MODES.some(appliesTo(drive));

/** Most shingled drives don't say so, and neither an old smartctl nor CrystalDiskInfo knows them. */
const SHINGLED: Quirk[] = [
  { on: { model_family: /\bSMR\)/ }, source: 'drivedb.h' },
  { on: { model: /\bWD([2346]0EFAX|[246]0EZAZ|10SPSX|[12]0SPZX)/ }, source: 'drivedb.h: WD Red, Blue and Black' },
  { on: { model: /\bST(2000DM00[589]|3000DM007|4000DM00[45]|6000DM003|8000DM004)/ }, source: 'drivedb.h: BarraCuda' },
  { on: { model: /\bST[568]000AS00[01][12]/ }, source: 'drivedb.h: Seagate Archive' },
  { on: { model: /\bHDW(D2[246]0|L1[12]0)/ }, source: 'drivedb.h: Toshiba P300 and L200' },
];

export const isShingledModel = (drive: Identity): boolean => SHINGLED.some(appliesTo(drive));
