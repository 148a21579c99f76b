import { z } from 'zod';

const text = z.string().optional();
const number = z.number().optional();

export const scsiErrorsSchema = z.object({
  errors_corrected_by_eccfast: number,
  errors_corrected_by_eccdelayed: number,
  errors_corrected_by_rereads_rewrites: number,
  total_uncorrected_errors: number,
});

/** What smartctl's JSON says and no verdict rests on. A key is left out where it says nothing. */
export const smartDetailsSchema = z.object({
  smartctl: z.object({ json_format: text, version: text, revision: text, build: text }),
  exit_status: number,
  device: text.describe('The path that smartctl was given.'),
  device_type: text.describe('The `-d` that it used.'),
  protocol: text,
  form_factor: text,
  ata_version: text,
  sata_version: text,
  ata_additional_product_id: text,
  scsi_vendor: text,
  scsi_product: text,
  scsi_revision: text,
  scsi_version: text,
  physical_sector_bytes: number,
  nvme_capacity_bytes: number.describe('Of all its namespaces.'),
  rotation_rpm: number,
  link_bits_per_second: z.object({ max: number, current: number }),
  temperatures_c: z.record(z.string(), z.number()).describe("By smartctl's names, such as `drive_trip`."),
  power_on_minutes: number.describe('Beyond the whole hours.'),
  power_cycles: number,
  bytes_read: number,
  bytes_written: number,
  nvme_error_log_entries: number,
  scsi_errors: z.object({ read: scsiErrorsSchema.optional(), write: scsiErrorsSchema.optional() }),
});
export type SmartDetails = z.infer<typeof smartDetailsSchema>;
