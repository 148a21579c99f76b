import { scsiErrorsSchema } from '../../domain/smart/details.ts';
import { ATTRIBUTE_FLAGS, type Attribute, type SmartReport } from '../../domain/smart/report.ts';
import type { StoredDrive } from '../../store/drives.ts';
import type { ExportedHost, Labels, Metric, Sample } from './registry.ts';

// The names, types and labels of prometheus-community's smartctl_exporter.

type Value = Sample[1];
type Row = [name: string, help: string, read: (report: SmartReport) => Value | Sample[], type?: Metric[3]];

const PROTOCOLS = { ata: 'ATA', scsi: 'SCSI', nvme: 'NVMe' };
const POWER_CYCLES_ATTRIBUTE = 12;

const by = (label: string, values: Record<string, Value>): Sample[] =>
  Object.entries(values).map(([name, value]) => [{ [label]: name }, value]);
const ofNvme = (read: (report: SmartReport) => Value) => (report: SmartReport) =>
  report.kind === 'nvme' ? read(report) : null;
const ataSelfTests = ({ kind, self_test_log }: SmartReport) => (kind === 'ata' ? self_test_log : null);

function description({ kind, model, model_family, serial, firmware, details }: SmartReport): Labels {
  return {
    interface: details?.device_type ?? '',
    protocol: details?.protocol ?? (kind ? PROTOCOLS[kind] : ''),
    model_family: model_family ?? 'unknown',
    model_name: model ?? 'unknown',
    serial_number: serial ?? '',
    ata_additional_product_id: details?.ata_additional_product_id ?? 'unknown',
    firmware_version: (kind !== 'scsi' && firmware) || '',
    ata_version: details?.ata_version ?? '',
    sata_version: details?.sata_version ?? '',
    form_factor: details?.form_factor ?? '',
    scsi_vendor: details?.scsi_vendor ?? '',
    scsi_product: details?.scsi_product ?? '',
    scsi_revision: details?.scsi_revision ?? '',
    scsi_version: details?.scsi_version ?? '',
  };
}

function flagWords(flags: number | undefined): [short: string, long: string] {
  if (flags === undefined) return ['', ''];
  const set = ATTRIBUTE_FLAGS.filter((_, bit) => flags & (1 << bit));
  const letters = ATTRIBUTE_FLAGS.map((flag) => (set.includes(flag) ? flag.letter : '-')).join('');
  return [letters + (flags >> ATTRIBUTE_FLAGS.length ? '+' : ''), set.map(({ name }) => name).join(',')];
}

/** Some drives list an attribute twice. */
const onePerId = (attributes: Attribute[]) => [...new Map(attributes.map((row) => [row.id, row])).values()];

function attributeSamples({ id, name, flags, value, worst, threshold, raw, raw_packed }: Attribute): Sample[] {
  const [short, long] = flagWords(flags);
  return Object.entries({ value, worst, thresh: threshold, raw: raw_packed ?? raw }).map(([type, reading]) => [
    {
      attribute_name: name,
      attribute_flags_short: short,
      attribute_flags_long: long,
      attribute_value_type: type,
      attribute_id: `${id}`,
    },
    reading,
  ]);
}

const ROWS: Row[] = [
  ['device', "Always 1. The labels are the drive's description.", (report) => [[description(report), 1]]],
  ['device_smart_status', "Whether the drive's own health check passes.", (report) => report.health_passed],
  ['device_smartctl_exit_status', 'The exit status of smartctl -a.', ({ details }) => details?.exit_status],
  [
    'device_attribute',
    "An ATA drive's attributes.",
    ({ attributes }) => onePerId(attributes).flatMap(attributeSamples),
  ],
  [
    'device_temperature',
    "The drive's temperature and its limits, in degrees Celsius.",
    ({ temperature_c, details }) => by('temperature_type', { current: temperature_c, ...details?.temperatures_c }),
  ],
  [
    'device_power_on_seconds',
    'How long the drive has been powered.',
    ({ power_on_hours: hours, details }) =>
      hours === null ? null : hours * 3600 + (details?.power_on_minutes ?? 0) * 60,
    'counter',
  ],
  [
    'device_power_cycle_count',
    'How often the drive has been powered up.',
    ({ details, attributes }) =>
      details?.power_cycles ?? attributes.find(({ id }) => id === POWER_CYCLES_ATTRIBUTE)?.raw,
    'counter',
  ],
  ['device_capacity_bytes', "The drive's capacity.", (report) => report.capacity_bytes],
  [
    'device_capacity_blocks',
    "The drive's capacity, in logical sectors.",
    ({ capacity_bytes: bytes, logical_sector_bytes: sector }) => (bytes && sector ? Math.floor(bytes / sector) : null),
  ],
  ['device_nvme_capacity_bytes', 'The capacity of all namespaces.', ({ details }) => details?.nvme_capacity_bytes],
  [
    'device_block_size',
    'The size of a sector, in bytes.',
    ({ logical_sector_bytes: logical, details }) =>
      by('blocks_type', { logical, physical: details?.physical_sector_bytes }),
  ],
  [
    'device_interface_speed',
    "The SATA link's speed, in bits a second.",
    ({ details }) => by('speed_type', details?.link_bits_per_second ?? {}),
  ],
  ['device_rotation_rate', "A hard disk's turns a minute.", ({ details }) => details?.rotation_rpm],
  [
    'device_error_log_count',
    'The errors that an ATA drive has logged.',
    (report) => by('error_log_type', { summary: report.error_log?.count, extended: report.extended_error_log?.count }),
  ],
  [
    'device_self_test_log_count',
    "The self-tests in an ATA drive's log.",
    (report) => by('self_test_log_type', { standard: ataSelfTests(report)?.length }),
  ],
  [
    'device_self_test_log_error_count',
    "The failed self-tests in an ATA drive's log.",
    (report) =>
      by('self_test_log_type', { standard: ataSelfTests(report)?.filter(({ result }) => result === 'failed').length }),
  ],
  ['device_bytes_read', 'What an NVMe or SCSI drive has read.', ({ details }) => details?.bytes_read, 'counter'],
  [
    'device_bytes_written',
    'What an NVMe or SCSI drive has written.',
    ({ details }) => details?.bytes_written,
    'counter',
  ],
  ['device_percentage_used', "An NVMe drive's wear.", ofNvme((report) => report.wear_percent), 'counter'],
  ['device_available_spare', "An NVMe drive's spare, in percent.", ofNvme((report) => report.spare_percent), 'counter'],
  [
    'device_available_spare_threshold',
    'The spare below which an NVMe drive warns.',
    (report) => report.spare_threshold_percent,
    'counter',
  ],
  ['device_critical_warning', "An NVMe drive's warnings, as bits.", (report) => report.critical_warning, 'counter'],
  ['device_media_errors', "An NVMe drive's unrecovered errors.", (report) => report.media_errors, 'counter'],
  [
    'device_num_err_log_entries',
    'The errors that an NVMe drive has logged.',
    ({ details }) => details?.nvme_error_log_entries,
    'counter',
  ],
  ['scsi_grown_defect_list', "A SCSI drive's grown defects.", (report) => report.grown_defects],
  ...(['read', 'write'] as const).flatMap((way) =>
    scsiErrorsSchema
      .keyof()
      .options.map(
        (key): Row => [
          `${way}_${key}`,
          `From the ${way} row of a SCSI drive's error counter log.`,
          ({ details }) => details?.scsi_errors[way]?.[key],
        ],
      ),
  ),
];

/** As that tool's scan names it: an NVMe drive by its controller, and one behind RAID as `bus_0_megaraid_1`. */
function deviceLabel({ devname, kind, transport, smart }: StoredDrive): string {
  if (kind !== 'nvme' || transport === 'usb') return devname.replace(/[/ ,]/g, '_');
  return /^\/dev\/(nvme\d+)$/.exec(smart?.details?.device ?? '')?.[1] ?? devname.replace(/(?<=^nvme\d+)n\d+$/, '');
}

function versionOf({ details }: SmartReport): Labels | undefined {
  const { json_format = '', version, revision = '', build = '' } = details?.smartctl ?? {};
  if (!version) return undefined;
  return { json_format_version: json_format, smartctl_version: version, svn_revision: revision, build_info: build };
}

export function smartctlExporterMetrics(hosts: ExportedHost[]): Metric[] {
  const answering = hosts.flatMap(({ labels, drives }) => {
    if (!drives) return [];
    const reports = new Map(drives.map((drive) => [deviceLabel(drive), drive.smart]));
    return { labels, reports, newest: drives.at(-1)?.smart };
  });
  const devices = answering.flatMap(({ labels, reports }) =>
    [...reports].flatMap(([device, report]) => (report ? { report, labels: { ...labels, device } } : [])),
  );
  const samplesOf = (read: Row[2]) =>
    devices.flatMap(({ report, labels }): Sample[] => {
      const found = read(report);
      if (!Array.isArray(found)) return [[labels, found]];
      // A spread takes twice as long, and 600 drives have 60,000 series.
      return found.map(([own, value]) => [Object.assign({}, labels, own), value]);
    });
  return [
    ['devices', 'How many drives the host lists.', answering.map(({ labels, reports }) => [labels, reports.size])],
    [
      'version',
      "Always 1. The labels are the version of the host's smartctl.",
      answering.flatMap(({ labels, newest }): Sample[] => {
        const version = newest && versionOf(newest);
        return version ? [[{ ...labels, ...version }, 1]] : [];
      }),
    ],
    ...ROWS.map(([name, help, read, type]): Metric => [name, help, samplesOf(read), type]),
  ];
}
