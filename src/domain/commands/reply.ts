import { z } from 'zod';
import { driveKindSchema } from '../smart/report.ts';
import type { CommandName } from './limits.ts';

const checksum_ok = z.boolean().nullable().describe('Null where the bytes have no checksum.');

const identitySchema = z.object({
  model: z.string(),
  serial: z.string(),
  firmware: z.string(),
  wwn: z.string().nullable(),
  sectors: z.number().nullable().describe('Null for NVMe, as are the sizes. `read_capacity` has those.'),
  sector_bytes: z.number().nullable(),
  physical_sector_bytes: z.number().nullable(),
  rotation_rate: z.number().nullable().describe('0 for solid state.'),
  checksum_ok,
});

const inquirySchema = z.object({
  vendor: z.string(),
  product: z.string(),
  revision: z.string(),
  device_type: z.number().describe('0 for a disk.'),
  removable: z.boolean(),
});

const capacitySchema = z.object({
  sectors: z.number(),
  sector_bytes: z.number(),
  physical_sector_bytes: z.number().nullable(),
  size_bytes: z.number(),
});

const smartDataSchema = z.object({
  attributes: z
    .array(z.object({ id: z.number(), flags: z.number(), value: z.number(), worst: z.number(), raw: z.number() }))
    .describe("Of ATA. `raw` is all six bytes as one number, with no vendor's rule applied."),
  health: z
    .object({
      critical_warning: z.number(),
      temperature_c: z.number().nullable(),
      available_spare: z.number(),
      percentage_used: z.number(),
      power_cycles: z.number(),
      power_on_hours: z.number(),
      unsafe_shutdowns: z.number(),
      media_errors: z.number(),
    })
    .nullable()
    .describe('Of NVMe.'),
  checksum_ok,
});

const logSchema = z.object({
  address: z.number(),
  name: z.string(),
  pages: z.number().describe('As many as were read.'),
  directory: z
    .array(z.object({ address: z.number(), name: z.string().nullable(), pages: z.number().nullable() }))
    .nullable()
    .describe('Of the log 0. Only a log that has a name can be read.'),
  checksum_ok,
});

const reply = <Name extends CommandName, Shape extends z.ZodRawShape>(name: Name, shape: Shape) =>
  z.object({
    command: z.literal(name),
    drive_id: z.string(),
    protocol: driveKindSchema.nullable().describe('Whose layout the bytes have. Null for sectors.'),
    ...shape,
    hex: z.string().describe('The bytes in their order, as two lower-case digits each.'),
  });

export const commandReplySchema = z.discriminatedUnion('command', [
  reply('identify', { decoded: identitySchema }),
  reply('inquiry', { decoded: inquirySchema }),
  reply('read_capacity', { decoded: capacitySchema }),
  reply('smart_data', { decoded: smartDataSchema }),
  reply('read_log', { decoded: logSchema }),
  reply('read_sectors', {
    decoded: z.object({ lba: z.number(), count: z.number(), sector_bytes: z.number() }),
    milliseconds: z.number().describe('Of this very read, timed on the host.'),
  }),
]);
export type CommandReply<Name extends CommandName = CommandName> = Extract<
  z.infer<typeof commandReplySchema>,
  { command: Name }
>;
export type Decoded<Name extends CommandName> = CommandReply<Name>['decoded'];
