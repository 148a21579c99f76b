import { type SmartDetails, scsiErrorsSchema } from '../../domain/smart/details.ts';
import type { SmartctlDocument } from './json-schema.ts';

const NVME_UNIT_BYTES = 512_000;

type LinkSpeed = NonNullable<SmartctlDocument['interface_speed']>['max'];

const bitsPerSecond = ({ units_per_second: units, bits_per_unit: bits }: LinkSpeed = {}) =>
  (units && bits && units * bits) || undefined;

/** An NVMe drive that doesn't count says 0. */
function bytesMoved(nvmeUnits: number | undefined, scsiGigabytes: string | undefined): number | undefined {
  if (nvmeUnits) return nvmeUnits * NVME_UNIT_BYTES;
  const bytes = Math.round(Number.parseFloat(scsiGigabytes?.replace(',', '.') ?? '') * 1e9);
  return Number.isFinite(bytes) ? bytes : undefined;
}

export function detailsInJson(document: SmartctlDocument): SmartDetails {
  const { smartctl, device, nvme_smart_health_information_log: nvme, interface_speed: link } = document;
  const { read, write } = document.scsi_error_counter_log ?? {};
  const temperatures = Object.entries(document.temperature ?? {}).flatMap(([name, celsius]) =>
    name !== 'current' && typeof celsius === 'number' ? [[name, celsius]] : [],
  );
  return {
    smartctl: {
      json_format: document.json_format_version?.join('.'),
      version: smartctl?.version?.join('.'),
      revision: smartctl?.svn_revision,
      build: smartctl?.build_info,
    },
    exit_status: smartctl?.exit_status,
    device: device?.name,
    device_type: device?.type,
    protocol: device?.protocol,
    form_factor: document.form_factor?.name,
    ata_version: document.ata_version?.string,
    sata_version: document.sata_version?.string,
    ata_additional_product_id: document.ata_additional_product_id,
    scsi_vendor: document.scsi_vendor,
    scsi_product: document.scsi_product,
    scsi_revision: document.scsi_revision,
    scsi_version: document.scsi_version,
    physical_sector_bytes: document.physical_block_size,
    nvme_capacity_bytes: document.nvme_total_capacity,
    rotation_rpm: document.rotation_rate || undefined,
    link_bits_per_second: { max: bitsPerSecond(link?.max), current: bitsPerSecond(link?.current) },
    temperatures_c: Object.fromEntries(temperatures),
    power_on_minutes: document.power_on_time?.minutes,
    power_cycles: document.power_cycle_count ?? document.scsi_start_stop_cycle_counter?.accumulated_start_stop_cycles,
    bytes_read: bytesMoved(nvme?.data_units_read, read?.gigabytes_processed),
    bytes_written: bytesMoved(nvme?.data_units_written, write?.gigabytes_processed),
    nvme_error_log_entries: nvme?.num_err_log_entries,
    scsi_errors: { read: scsiErrorsSchema.safeParse(read).data, write: scsiErrorsSchema.safeParse(write).data },
  };
}
