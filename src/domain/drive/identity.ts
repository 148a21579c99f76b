import { z } from 'zod';
import { DEFAULT_HOST } from './host.ts';

export const identitySchema = z.object({
  serial: z.string(),
  model: z.string(),
  size_bytes: z.number(),
  wwn: z.string().nullable(),
});
export type Identity = z.infer<typeof identitySchema>;

/** A WWN counts only where both have one, as not every controller passes it on. */
export const sameIdentity = (a: Identity, b: Identity): boolean =>
  a.serial === b.serial &&
  a.model === b.model &&
  a.size_bytes === b.size_bytes &&
  (!a.wwn || !b.wwn || a.wwn === b.wwn);

const PLACEHOLDER =
  /^((.)\2*|0*123456789?(0|01|012|0123|a|ab|abc|abcd|abcde|abcdef|abcdefg)?|none|null|unknown|defaultstring|serialnumber)$/;

export const isPlaceholderSerial = (serial: string): boolean =>
  PLACEHOLDER.test(serial.toLowerCase().replace(/[\s()_-]/g, ''));

/** The serial itself where it is safe in a URL. Other characters are spelt out, so that no two serials share an id. */
export const driveIdOf = (serial: string): string =>
  serial.replace(/^\.|[^\w.-]/gu, (character) => `~${character.codePointAt(0)?.toString(16)}~`);

/** Of a drive that can't be told from others. Every host has an sda, and ids are the same for all hosts. */
export const idByName = (hostId: string, serial: string, devname: string): string =>
  driveIdOf(`${serial || 'no-serial'}-${devname}${hostId === DEFAULT_HOST ? '' : `-on-${hostId}`}`);
