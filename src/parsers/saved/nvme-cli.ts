import { z } from 'zod';
import type { SmartReport } from '../../domain/smart/report.ts';
import { believableSpareThreshold, believableTemperature, field, groupedNumber, numberAt } from '../smartctl/fields.ts';
import { nvmeHealth, type OtherFormat } from './other-format.ts';

// `nvme smart-log`, as text or with `-o json`. It names no drive, unless `nvme id-ctrl` is pasted with it.

const KELVIN = 273;

const entry = (text: string, name: string) => field(text, `${name} *`);

function celsiusOf(value: string): number | null {
  const kelvin = numberAt(value, /\((\d+) K/);
  return kelvin === null ? numberAt(value, /^(-?\d+)\W{0,3}\S?C/) : kelvin - KELVIN;
}

function fromText(text: string): Partial<SmartReport> {
  const number = (name: string) => groupedNumber(entry(text, name));
  return {
    ...nvmeHealth(numberAt(entry(text, 'critical_warning') ?? '', /^(0x[\da-f]+|\d+)$/)),
    model: entry(text, 'mn'),
    serial: entry(text, 'sn'),
    firmware: entry(text, 'fr'),
    temperature_c: believableTemperature(celsiusOf(entry(text, 'temperature') ?? '')),
    spare_percent: number('available_spare'),
    spare_threshold_percent: believableSpareThreshold(number('available_spare_threshold')),
    wear_percent: number('percentage_used'),
    power_on_hours: number('power_on_hours'),
    media_errors: number('media_errors'),
  };
}

export const nvmeCliText: OtherFormat = {
  command: 'nvme smart-log',
  mark: /^(Smart Log for NVME device|critical_warning *:)/m,
  onceADrive: /^critical_warning *:/gm,
  read(text) {
    const report = fromText(text);
    const whole =
      report.critical_warning !== null && report.media_errors !== null && entry(text, 'num_err_log_entries');
    return { report, cut: whole ? null : 'a part of the health log is missing' };
  },
};

// Counts of 128 bits come as strings in some releases, and the warning as an object with -H.
const count = z.union([z.number(), z.string().transform(groupedNumber)]);
const logSchema = z.object({
  critical_warning: z.union([z.number(), z.object({ value: z.number() }).transform(({ value }) => value)]),
  temperature: z.number(),
  avail_spare: z.number(),
  spare_thresh: z.number(),
  percent_used: z.number(),
  power_on_hours: count.nullish(),
  media_errors: count,
});

function objectIn(text: string): unknown {
  try {
    return JSON.parse(text.slice(text.search(/\{\s*"/), text.lastIndexOf('}') + 1));
  } catch {
    return undefined;
  }
}

export const nvmeCliJson: OtherFormat = {
  command: 'nvme smart-log',
  mark: /"avail_spare" *:/,
  onceADrive: /"avail_spare" *:/g,
  read(_text, untidy) {
    const log = logSchema.safeParse(objectIn(untidy)).data;
    if (!log) return { report: {}, cut: 'its JSON is not whole' };
    const report = {
      ...nvmeHealth(log.critical_warning),
      temperature_c: believableTemperature(log.temperature - KELVIN),
      spare_percent: log.avail_spare,
      spare_threshold_percent: believableSpareThreshold(log.spare_thresh),
      wear_percent: log.percent_used,
      power_on_hours: log.power_on_hours,
      media_errors: log.media_errors,
    };
    return { report, cut: null };
  },
};
