import type { SimulatedDrive } from '../drive/drive.ts';
import type { Section } from './section.ts';

const SUMMARY = { key: 'summary', kept: 5, heading: 'SMART Error Log', counter: 'ATA' };
const EXTENDED = { key: 'extended', kept: 8, heading: 'SMART Extended Comprehensive Error Log', counter: 'Device' };

export function securityOf({ smart: { locked } }: SimulatedDrive): Section {
  const string = locked ? 'ENABLED, PW level HIGH, **LOCKED** [SEC4]' : 'Disabled, NOT FROZEN [SEC1]';
  return {
    json: { ata_security: { string, enabled: locked, ...(locked && { locked }) } },
    text: [`ATA Security is:  ${string}`],
  };
}

function errorLog({ smart }: SimulatedDrive, { key, kept, heading, counter }: typeof SUMMARY): Section {
  const count = smart.logged_reads + smart.logged_aborts;
  const table = Array.from({ length: Math.min(kept, count) }, (_, index) => ({
    error_number: count - index,
    lifetime_hours: smart.hours,
    error_description: count - index > smart.logged_reads ? 'Error: ABRT' : 'Error: UNC at LBA = 0x000493e0 = 300000',
  }));
  return {
    json: { ata_smart_error_log: { [key]: { count, ...(count > 0 && { table }) } } },
    text: [
      `${heading} Version: 1`,
      count > 0 ? `${counter} Error Count: ${count}` : 'No Errors Logged',
      ...table.flatMap((row) => [
        `Error ${row.error_number} occurred at disk power-on lifetime: ${row.lifetime_hours} hours`,
        `  ${row.error_description}`,
      ]),
    ],
  };
}

export function ataLogs(drive: SimulatedDrive, long: boolean): Section {
  const errors = errorLog(drive, long ? EXTENDED : SUMMARY);
  if (!long) return errors;
  const statistics = [
    { page: 4, value: drive.smart.lifetime_uncorrectable, name: 'Number of Reported Uncorrectable Errors' },
    ...(drive.solidState
      ? [{ page: 7, value: drive.smart.wear_percent, name: 'Percentage Used Endurance Indicator' }]
      : []),
  ];
  const pages = statistics.map(({ page, ...row }) => ({ number: page, table: [{ offset: 8, ...row }] }));
  return {
    json: { ...errors.json, ata_device_statistics: { pages } },
    text: [
      ...errors.text,
      '',
      'Device Statistics (GP Log 0x04)',
      ...statistics.map(({ page, value, name }) => `0x0${page}  0x008  4 ${String(value).padStart(15)}  ---  ${name}`),
    ],
  };
}
