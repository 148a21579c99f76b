import { formatNumber } from '../format.ts';
import type { Finding } from './finding.ts';
import { warn } from './finding-text.ts';
import type { SmartReport } from './report.ts';

interface Caution {
  key: string;
  /** What was found, if anything. */
  fact(report: SmartReport): string | false | null;
  /** What it means, and what to do. */
  advice: string;
}

const FARM_TOLERANCE_HOURS = 24;
const SMART_HOURS_WRAP = 65_536;

export const LOCKED = 'The drive is locked with an ATA password, and refuses every read and write.';
export const UNLOCK =
  'Unlock it with hdparm --security-unlock, and remove the password with --security-disable. If nobody knows it, return the drive.';

/** Warnings under both policies, about a drive that may be sound and yet not what its buyer wants. */
const CAUTIONS: Caution[] = [
  {
    key: 'locked',
    fact: ({ locked }) => locked && LOCKED,
    advice: UNLOCK,
  },
  {
    key: 'sector_size',
    fact: ({ logical_sector_bytes: bytes }) =>
      bytes !== null && bytes % 512 !== 0 && `The drive has ${bytes}-byte sectors, as storage arrays format them.`,
    advice: "Linux and FreeBSD can't use those. Reformat it with sg_format --format --size=512, which erases it.",
  },
  {
    key: 'protection',
    fact: ({ protection_type }) => protection_type === 2 && 'The drive is formatted with type 2 protection.',
    advice: 'It needs reformatting without it (sg_format) before use in a pool.',
  },
  {
    key: 'wear',
    fact: ({ wear_percent: wear }) =>
      wear !== null && wear >= 100 && `The drive's wear is at ${wear}% of its rated endurance.`,
    advice: 'It is worn out, and may lose data or turn read-only. Use it only for what you can afford to lose.',
  },
  {
    key: 'helium',
    fact: ({ helium_percent: level }) =>
      level !== null && level < 100 && `The drive's helium level has fallen to ${level}, from 100.`,
    advice: "Its seal may leak, and it can't be refilled. Return it while you can, or watch the level closely.",
  },
  {
    key: 'shingled',
    fact: ({ shingled }) => shingled && 'The drive is shingled (SMR).',
    advice: 'It slows to a crawl under long writes, which can stall a ZFS resilver. For a pool, choose a CMR drive.',
  },
  {
    key: 'farm_hours',
    fact({ farm_hours: farm, power_on_hours: smart }) {
      if (farm === null || smart === null || farm - smart <= FARM_TOLERANCE_HOURS) return null;
      const wrapped = Math.abs(farm - smart - SMART_HOURS_WRAP) <= FARM_TOLERANCE_HOURS;
      const hours = `Seagate's FARM log shows ${formatNumber(farm)} power-on hours, but SMART shows ${formatNumber(smart)}`;
      return `${hours}: this is a used drive whose counter ${wrapped ? 'has wrapped' : 'was reset'}.`;
    },
    advice: 'If it was sold as new, return it.',
  },
];

export const cautionsAbout = (report: SmartReport): Finding[] =>
  CAUTIONS.flatMap(({ key, fact, advice }) => {
    const found = fact(report);
    return found ? warn(key, found, advice) : [];
  });
