import { z } from 'zod';
import type { TrueNasDisk } from '../domain/drive/truenas.ts';

const slot = z.union([z.number(), z.string()]).nullish();
const diskSchema = z.object({
  name: z.string(),
  /** On CORE it can be "multipath/disk1", and pools then use that. */
  devname: z.string().nullish(),
  serial: z.string().nullish(),
  enclosure: z.object({ number: slot, slot, drive_bay_number: slot }).nullish(),
  imported_zpool: z.string().nullish(),
  exported_zpool: z.string().nullish(),
});
type Disk = z.infer<typeof diskSchema>;

const vdevSchema = z.object({
  disk: z.string().nullish(),
  get children() {
    return z.array(vdevSchema).nullish();
  },
});

const answersSchema = z.object({
  /** disk.query */
  disks: z.array(diskSchema),
  /** disk.details, or before 24.10 disk.get_unused */
  details: z.union([
    z.array(diskSchema),
    z
      .object({ used: z.array(diskSchema), unused: z.array(diskSchema) })
      .transform((all) => [...all.used, ...all.unused]),
  ]),
  /** pool.query. A pool that is offline has no topology. */
  pools: z.array(z.object({ name: z.string(), topology: z.record(z.string(), z.array(vdevSchema)).nullish() })),
  /** boot.get_disks */
  boot: z.array(z.string()),
});

/** Throws a `ZodError` if an answer has another shape. */
export function parseTrueNasDisks(answers: Record<keyof z.input<typeof answersSchema>, unknown>): TrueNasDisk[] {
  const { disks, details, pools, boot } = answersSchema.parse(answers);
  const members = pools.map(({ name, topology }) => ({ name, disks: leavesOf(Object.values(topology ?? {}).flat()) }));
  // The details are read from the system and the rest from a database, which may have another drive under a name.
  const outdated = (disk: Disk) =>
    details.some(({ name, serial }) => name === disk.name && serial && serial !== disk.serial);

  return [...details, ...disks.filter((disk) => !outdated(disk))].flatMap((disk) => {
    const among = (names: string[]) => names.some((name) => name === disk.name || name === disk.devname);
    if (!disk.serial) return [];
    return {
      serial: disk.serial,
      boot: among(boot),
      pool: disk.imported_zpool || (members.find((pool) => among(pool.disks))?.name ?? null),
      exported_pool: disk.exported_zpool || null,
      enclosure_slot: slotOf(disk),
    };
  });
}

const leavesOf = (vdevs: z.infer<typeof vdevSchema>[]): string[] =>
  vdevs.flatMap(({ disk, children }) => [...(disk ? [disk] : []), ...leavesOf(children ?? [])]);

function slotOf({ enclosure }: Disk): string | null {
  const bay = enclosure?.drive_bay_number ?? enclosure?.slot ?? null;
  if (bay === null) return null;
  return enclosure?.number ? `${enclosure.number}:${bay}` : String(bay);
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
