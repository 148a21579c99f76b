import { MAX_MAPFILE_CHARACTERS } from '../../../domain/rescue/limits.ts';
import { parseMapfile } from '../../../domain/rescue/mapfile.ts';
import { inputName, readInput } from './read-input.ts';

const CURE = 'Give the mapfile that ddrescue wrote, which is text';

/** The value of `--mapfile` or `--domain`. A fault in it is told by the file's name, before any serial is asked for. */
export async function readMapfile(option: 'mapfile' | 'domain', file?: string): Promise<string | undefined> {
  if (file === undefined) return undefined;
  const text = await readInput(file, {
    // In UTF-16 a character takes two.
    maxBytes: 2 * MAX_MAPFILE_CHARACTERS,
    what: 'a mapfile',
    ifTooLarge: `${CURE}, and not the image`,
    ifFolder: CURE,
    ifDrive: CURE,
    ifMissing: `--${option} is a file on this machine, not on the host`,
  });
  const parsed = parseMapfile(text, { mayHaveGaps: option === 'domain' });
  if ('problem' in parsed) throw new Error(`Can't use the ${option} in ${inputName(file)}: ${parsed.problem}.`);
  return text;
}
