import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { formatBytes, messageOf } from '../../../domain/format.ts';
import { decodeSaved } from '../../../domain/saved-text.ts';
import { codeOf } from '../../../process/startup-error.ts';

/** What a command expects of a file, and the cure for each thing that it may get instead. */
export interface Expected {
  maxBytes: number;
  what: string;
  ifTooLarge: string;
  ifFolder: string;
  ifDrive: string;
  ifMissing: string;
}

async function readBytes(file: string, expected: Expected): Promise<Buffer> {
  const { maxBytes, what, ifTooLarge, ifFolder, ifDrive } = expected;
  const tooLarge = new Error(`it is over ${formatBytes(maxBytes)}, too large for ${what}. ${ifTooLarge}`);
  if (file !== '-') {
    const stats = await stat(file);
    if (stats.isDirectory()) throw new Error(`it is a folder. ${ifFolder}`);
    if (stats.isBlockDevice()) throw new Error(`it is a drive. ${ifDrive}`);
    if (stats.size > maxBytes) throw tooLarge;
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export const inputName = (file: string): string => (file === '-' ? 'standard input' : file);

/** The text of a file, however it was saved. `-` is standard input. */
export async function readInput(file: string, expected: Expected): Promise<string> {
  try {
    return decodeSaved(await readBytes(file, expected));
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: `there is no such file. ${expected.ifMissing}`,
      EACCES: 'permission denied. Check who may read it',
    };
    throw new Error(`Can't read ${inputName(file)}: ${causes[codeOf(error)] ?? messageOf(error)}.`);
  }
}
