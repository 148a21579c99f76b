import { withoutWarning } from '../../domain/drive/contents.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import type { EraseWords } from '../start/erase-warning.tsx';

/** The target as the erase warning is to tell of it. `foundData` is for what only a look at the drive itself shows. */
export function asTarget(
  drive: Drive,
  { withMapfile, foundData }: { withMapfile: boolean; foundData: boolean },
): Drive {
  if (foundData && drive.availability === 'free')
    return { ...drive, availability: 'has_data', availability_reason: 'The app found data on it.' };
  return withMapfile ? { ...drive, availability_reason: withoutWarning(drive.availability_reason) } : drive;
}

export function targetWords(source: Drive, typedSerial: string, withMapfile: boolean): EraseWords {
  const ofSource = source.serial.toUpperCase().startsWith(typedSerial.trim().toUpperCase());
  const serial = {
    typeSerial: "Type the target's serial to confirm",
    mistyped: ofSource ? "That is the source's serial. Type the target's." : "That is not the target's serial.",
  };
  if (!withMapfile) {
    const effect = "What it holds now can't be recovered, even if you cancel.";
    return { ...serial, title: 'Target: this drive is overwritten', effect };
  }
  return {
    ...serial,
    title: 'Target: the rest of this drive is overwritten',
    effect: 'What the mapfile calls finished stays, and is not read again.',
    eraseData: 'Optional: overwrite it even if it holds other data than the copy',
  };
}
