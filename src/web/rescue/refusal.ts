import type { Drive } from '../../domain/drive/drive.ts';
import { RequestError } from '../lib/api.ts';
import { withoutFieldName } from '../lib/labels.ts';

const FIELDS = ['image_path', 'retries', 'mapfile', 'domain', 'operator'] as const;

/** By the part of the dialog that each is about. */
export type Errors = Partial<Record<(typeof FIELDS)[number] | 'source' | 'target' | 'other', string>>;

interface Asked {
  source: Drive;
  target: Drive | undefined;
  imagePath: string;
}

const asSentence = (text: string) => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;

const names = (message: string, drive: Drive | undefined) =>
  drive && [`${drive.serial} (${drive.devname}): `, `${drive.id} `].some((name) => message.startsWith(name));

export const refusedForData = (error: Error | undefined): boolean =>
  error instanceof RequestError && error.reply.drives?.[0]?.reason === 'DRIVE HAS DATA';

export function errorsOf(error: Error | undefined, { source, target, imagePath }: Asked): Errors {
  if (!(error instanceof RequestError)) return { other: error?.message };
  const invalid = (error.reply.fields ?? []).filter(({ field }) => FIELDS.some((known) => known === field));
  if (invalid.length > 0) return Object.fromEntries(invalid.map(({ field, message }) => [field, asSentence(message)]));

  // A refusal is always listed under the source, and only its words tell what it is about.
  const message = error.reply.drives?.[0]?.message ?? error.message;
  const [, file, cause] = /^(mapfile|domain): (.*)/s.exec(message) ?? [];
  if (file && cause) return { [file]: asSentence(cause) };
  if (names(message, target)) return { target: withoutFieldName(message) };
  if (names(message, source)) return { source: message };
  return !target && message.includes(imagePath) ? { image_path: message } : { other: message };
}
