import { hasSmartData } from '../../domain/smart/verdict.ts';
import type { ExportedHost, Metric, Sample } from './registry.ts';

// The names, types and labels of cloudandheat's prometheus_smart_exporter, with the attribute map that it ships.

interface Rule {
  id: number;
  name: string;
  /** For an id that makers use for several things. */
  called?: RegExp;
  /** That tool looks this up by model. The raw value of these is no percentage or status. */
  normalised?: true;
}

const RULES: Rule[] = [
  { id: 5, name: 'reallocated_sectors_total' },
  { id: 10, name: 'spin_retries_total' },
  { id: 183, name: 'runtime_bad_blocks_total', called: /.Bad./ },
  { id: 184, name: 'end_to_end_errors_total' },
  { id: 187, name: 'uncorrectable_errors_total' },
  { id: 188, name: 'command_timeouts_total' },
  { id: 190, name: 'case_temperature_celsius' },
  { id: 194, name: 'temperature_celsius' },
  { id: 196, name: 'reallocation_events_total' },
  { id: 197, name: 'pending_sectors' },
  { id: 198, name: 'uncorrectable_sectors' },
  { id: 201, name: 'soft_read_error_rate' },
  { id: 230, name: 'drive_life_protection_status', called: /life/i, normalised: true },
  { id: 233, name: 'wearout_percent', normalised: true },
  { id: 241, name: 'written_lbas_total', called: /^Total_LBAs_Written/ },
  { id: 242, name: 'read_lbas_total', called: /^Total_LBAs_Read/ },
];

export function smartExporterMetrics(hosts: ExportedHost[]): Metric[] {
  // It finds drives by their SCSI address, which NVMe lacks.
  const drives = hosts.flatMap(({ labels, drives }) =>
    (drives ?? []).flatMap(({ kind, scsi_address, devname, serial, smart }) =>
      smart && kind !== 'nvme' ? { smart, serial, at: { ...labels, port: scsi_address ?? devname } } : [],
    ),
  );
  const samplesOf = ({ id, called, normalised }: Rule) =>
    drives.map(({ smart, serial, at }): Sample => {
      const row = smart.attributes.find((each) => each.id === id && (called?.test(each.name) ?? true));
      const [model, family] = [smart.model ?? 'unknown', smart.model_family ?? 'unknown'];
      return [{ ...at, model, family, serial: smart.serial ?? serial }, normalised ? row?.value : row?.raw];
    });
  return [
    [
      'system_error',
      'Whether the host is down, or has not listed its drives lately.',
      hosts.map(({ labels, drives }) => [labels, drives === null]),
    ],
    [
      'access_error',
      'Whether the drive answers with no SMART data.',
      drives.map(({ at, smart }) => [at, !hasSmartData(smart)]),
    ],
    ...RULES.map(
      (rule): Metric => [
        rule.name,
        `The ${rule.normalised ? 'normalised' : 'raw'} value of attribute ${rule.id}.`,
        samplesOf(rule),
        rule.name.endsWith('_total') ? 'counter' : 'gauge',
      ],
    ),
  ];
}
