import { z } from 'zod';

// Keys come and go between versions, so a value that is missing or of another shape is just not said.
const maybe = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);
const group = <Shape extends z.ZodRawShape>(shape: Shape) => maybe(z.object(shape));
const number = maybe(z.number());
const string = maybe(z.string());
const flag = maybe(z.boolean());
const code = z.object({ value: z.number(), string });
const percent = group({ current_percent: number });
const errorCounters = group({
  errors_corrected_by_eccfast: number,
  errors_corrected_by_eccdelayed: number,
  errors_corrected_by_rereads_rewrites: number,
  gigabytes_processed: string,
  total_uncorrected_errors: number,
});
const version = maybe(z.array(z.number()));
const linkSpeed = group({ units_per_second: number, bits_per_unit: number });

const ataLog = group({
  table: z.array(group({ type: code, status: code, lifetime_hours: number, lba: number })).optional(),
});

const ataErrorLog = group({
  count: number,
  table: maybe(
    z.array(
      group({
        error_number: number,
        lifetime_hours: number,
        error_description: string,
        previous_commands: maybe(z.array(group({ command_name: string }))),
      }),
    ),
  ),
});

const statistic = group({ offset: number, value: number, flags: group({ normalized: flag }) });

// One bad row voids the table: to skip it could hide a failing counter.
const attribute = z.object({
  id: z.number(),
  name: string,
  value: number,
  worst: number,
  thresh: number,
  when_failed: string,
  flags: group({ prefailure: flag, value: number }),
  raw: z.union([z.object({ string: z.string(), value: number }), z.object({ value: z.number() })]),
});

export const scsiSelfTestSchema = z.object({
  code,
  result: code,
  power_on_time: group({ hours: number }),
  lba_first_failure: group({ value: number }),
});

export const scanResultSchema = z.object({ lba: number, reassign_status: code });

export const documentSchema = z.looseObject({
  json_format_version: version,
  smartctl: group({
    version,
    svn_revision: string,
    build_info: string,
    exit_status: number,
    output: maybe(z.array(z.string().nullable())),
    messages: maybe(z.array(z.object({ string: z.string() }))),
  }),
  devices: maybe(z.array(group({ name: z.string(), type: z.string(), open_error: string }))),
  device: group({ name: string, type: string, protocol: string }),
  model_name: string,
  model_family: string,
  serial_number: string,
  firmware_version: string,
  user_capacity: group({ bytes: number }),
  logical_block_size: number,
  physical_block_size: number,
  form_factor: group({ name: string }),
  rotation_rate: number,
  smart_support: group({ available: flag, enabled: flag }),
  smart_status: group({ passed: flag, scsi: group({ asc: z.number(), ascq: z.number(), ie_string: string }) }),
  temperature: maybe(z.looseObject({ current: number, op_limit_max: number, critical_limit_max: number })),
  power_on_time: group({ hours: number, minutes: number }),
  power_cycle_count: number,
  power_mode: group({ name: string }),
  endurance_used: percent,
  spare_available: percent,
  seagate_farm_log: group({
    page_1_drive_information: group({ poh: number }),
    drive_information: group({ power_on_hour: number }),
  }),

  ata_version: group({ string }),
  sata_version: group({ string }),
  ata_additional_product_id: string,
  interface_speed: group({ max: linkSpeed, current: linkSpeed }),
  ata_smart_data: group({
    self_test: group({
      status: maybe(code),
      polling_minutes: group({ short: number, conveyance: number, extended: number }),
    }),
    capabilities: group({ self_tests_supported: flag }),
  }),
  ata_smart_attributes: group({ table: z.array(attribute) }),
  ata_smart_self_test_log: group({ standard: ataLog, extended: ataLog }),
  ata_smart_error_log: group({ summary: ataErrorLog, extended: ataErrorLog }),
  ata_device_statistics: group({ pages: z.array(group({ number, table: maybe(z.array(statistic)) })) }),
  ata_pending_defects_log: group({ count: number }),
  ata_security: group({ locked: flag }),
  zoned_device: group({ capabilities: string }),

  vendor: string,
  product: string,
  revision: string,
  scsi_vendor: string,
  scsi_product: string,
  scsi_revision: string,
  scsi_model_name: string,
  scsi_version: string,
  scsi_start_stop_cycle_counter: group({ accumulated_start_stop_cycles: number }),
  scsi_protection_type: number,
  scsi_grown_defect_list: number,
  scsi_pending_defects: group({ count: number }),
  scsi_background_scan: maybe(z.record(z.string(), z.unknown())),
  scsi_environmental_reports: group({ temperature_1: group({ current: number }) }),
  scsi_host_aware_zoned_block_capable: flag,
  scsi_device_managed_zoned_block_capable: flag,
  device_type: group({ scsi_value: number }),
  scsi_percentage_used_endurance_indicator: number,
  scsi_extended_self_test_seconds: number,
  scsi_self_test_status: group({ in_progress: flag, completion_percent: number }),
  scsi_error_counter_log: group({ read: errorCounters, write: errorCounters, verify: errorCounters }),

  nvme_total_capacity: number,
  nvme_optional_admin_commands: group({ self_test: flag }),
  nvme_composite_temperature_threshold: group({ warning: number, critical: number }),
  nvme_smart_health_information_log: group({
    critical_warning: number,
    temperature: number,
    available_spare: number,
    available_spare_threshold: number,
    percentage_used: number,
    power_on_hours: number,
    media_errors: number,
    num_err_log_entries: number,
    data_units_read: number,
    data_units_written: number,
  }),
  nvme_self_test_log: group({
    current_self_test_operation: maybe(code),
    current_self_test_completion_percent: number,
    table: maybe(z.array(group({ self_test_code: code, self_test_result: code, power_on_hours: number, lba: number }))),
  }),
});
export type SmartctlDocument = z.infer<typeof documentSchema>;
