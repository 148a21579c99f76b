import { z } from 'zod';
import type { ImageSite } from '../domain/rescue/guard.ts';
import { outputOf, type Session } from './session.ts';

const siteSchema = z.union([
  z.object({ room: z.coerce.number() }),
  z.object({ refused: z.enum(['exists', 'folder', 'devices']) }),
]);

const saidIn = (output: string) =>
  Object.fromEntries([...output.matchAll(/^@(\w+) (.*)/gm)].map((line) => line.slice(1)));

export const checkImage = async (session: Session, path: string): Promise<ImageSite> =>
  siteSchema.parse(saidIn(outputOf(await session.call('check_image', path), `tell the room for ${path}`)));

/** Gives the identity of the new file. */
export const createImage = async (session: Session, path: string, size: number): Promise<string> =>
  z.string().parse(saidIn(outputOf(await session.call('create_image', path, size), `make ${path}`)).image);
