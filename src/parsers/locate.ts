import { z } from 'zod';

/** What the host's ways to a bay's light have said. */
export interface Tries {
  /** The one that worked. */
  way: string | undefined;
  /** Tools that the host lacks, and that might have worked. */
  missing: string[];
  failed: { way: string; words: string }[];
  /** The device that is in the bay now. */
  takenBy: string | undefined;
}

export function parseTries(text: string): Tries {
  const all = (tag: string) => [...text.matchAll(new RegExp(`^@${tag} (\\S+) ?(.*)$`, 'gm'))];
  return {
    way: all('located')[0]?.[1],
    missing: all('missing').map(([, tool = '']) => tool),
    failed: all('failed').map(([, way = '', words = '']) => ({ way, words: words.trim().slice(0, 200) })),
    takenBy: all('taken')[0]?.[1],
  };
}

const slotSchema = z.object({ dev: z.string().nullish(), supports_identify_light: z.boolean().nullish() });
const enclosuresSchema = z.array(
  z.object({ id: z.string(), elements: z.object({ 'Array Device Slot': z.record(z.string(), slotSchema).nullish() }) }),
);

/** From TrueNAS's enclosure2.query: the slots that hold a device and have a light. Throws a `ZodError`. */
export const parseTrueNasSlots = (answer: unknown): { name: string; enclosure_id: string; slot: number }[] =>
  enclosuresSchema
    .parse(answer)
    .flatMap(({ id, elements }) =>
      Object.entries(elements['Array Device Slot'] ?? {}).flatMap(([slot, { dev, supports_identify_light }]) =>
        dev && supports_identify_light !== false ? { name: dev, enclosure_id: id, slot: Number(slot) } : [],
      ),
    );
