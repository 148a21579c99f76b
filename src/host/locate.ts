import type { HostDrive } from '../domain/drive/block-device.ts';
import type { ListedDrive } from '../domain/drive/drive.ts';
import { parseTries } from '../parsers/locate.ts';
import type { Equipment } from './equipment.ts';
import { HostError } from './host-error.ts';
import { outputOf } from './session.ts';
import { locateByTrueNas } from './truenas/locate.ts';

/** The way that set the light, or why none could, with the cure. */
export type Located = { way: string } | { why: string };

type State = 'on' | 'off';

// Not 0: a whole listing wakes locked drives.
const JUST_NOW_MS = 1;
const PACKAGES: Record<string, string> = { sg_ses: 'sg3-utils', ledctl: 'ledmon' };
const BY_HAND = 'Find it by the serial on its label, and note the place as its location.';

const failures = (said: string) => [
  ...new Set(parseTries(said).failed.map(({ way, words }) => `With ${way}: ${words.replace(/\.?$/, '.')}`)),
];

async function lightDrive({ session, tools }: Equipment, drive: HostDrive, state: State): Promise<Located> {
  if (drive.device.raid) {
    return {
      why: "It is behind a RAID controller, which alone knows its bay. Use that controller's own tool, such as storcli.",
    };
  }
  // The kernel may know the bay of only one path.
  const paths = drive.paths.toSorted((a, b) => Number(!a.enclosure_slot) - Number(!b.enclosure_slot));
  let said = tools.has('midclt') ? await locateByTrueNas(session, paths, state) : '';
  for (const { name, fingerprint } of paths) {
    if (parseTries(said).way) break;
    said += `\n${outputOf(await session.call('locate_drive', state, name, fingerprint), "set the bay's light")}`;
  }
  const { way, missing } = parseTries(said);
  if (way) return { way };
  if (drive.transport === 'usb') return { why: `It is on USB, which has no locate light. ${BY_HAND}` };
  const packages = [...new Set(missing.flatMap((tool) => PACKAGES[tool] ?? []))];
  return {
    why: [
      `The host reaches no locate light for ${drive.devname}.`,
      ...failures(said),
      'That takes a backplane or shelf with enclosure services (SES, SGPIO or VMD).',
      packages.length > 0 ? `If it is in one, install ${packages.join(' or ')} on the host.` : BY_HAND,
    ].join(' '),
  };
}

async function lightEmptyBay({ session }: Equipment, last: ListedDrive, state: State): Promise<Located> {
  const { enclosure_bay: bay, enclosure_slot: slot } = last;
  const gone = `It is no longer attached${slot ? `, and was last in the bay "${slot}"` : ''}.`;
  if (!bay || !session.platform.lightsEmptyBays) {
    return {
      why: `${gone} The host can reach its bay only through the drive. If the other drives' bays can be lit, it is the one that stays dark.`,
    };
  }
  const said = outputOf(await session.call('locate_bay', state, bay.enclosure, bay.name), "set the bay's light");
  const { way, takenBy, failed } = parseTries(said);
  if (way) return { way };
  if (takenBy) return { why: `${gone} That now holds ${takenBy}. Locate that drive to light it.` };
  const cause = failed.length > 0 ? failures(said).join(' ') : 'The host no longer lists that bay.';
  return { why: `${gone} ${cause} Check the enclosure's power and cable.` };
}

/** Sets the light of a drive's bay, or of the bay that it was last in. Nothing here sends the drive a command. */
export async function locateDrive(parts: Equipment, last: ListedDrive, on: boolean, tries = 2): Promise<Located> {
  const state = on ? 'on' : 'off';
  const drive = (await parts.inventory.list(JUST_NOW_MS)).find(({ id }) => id === last.id);
  if (!drive) return lightEmptyBay(parts, last, state);
  try {
    return await lightDrive(parts, drive, state);
  } catch (error) {
    if (!(error instanceof HostError && error.kind === 'moved')) throw error;
    parts.inventory.distrust(drive);
    if (tries > 1) return locateDrive(parts, last, on, tries - 1);
    return { why: "The host's device names keep changing, so no light was set. Try again when they have settled." };
  }
}
