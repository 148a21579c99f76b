import { Gauge, Registry } from 'prom-client';
import type { StoredDrive } from '../../store/drives.ts';

export type Labels = Record<string, string>;
/** What isn't known is left out: a zero would read as a measurement. */
export type Sample = [labels: Labels, value: number | boolean | null | undefined];
export type Metric = [name: string, help: string, samples: Sample[], type?: 'gauge' | 'counter'];

/** What another exporter would see of one host. */
export interface ExportedHost {
  labels: Labels;
  /** Those that are present, with the newest reading last. Null while the host is away, as all are then old. */
  drives: StoredDrive[] | null;
}

/** Made anew for each scrape, so that a drive that has gone leaves no series behind. No two samples may be alike. */
export function registryOf(prefix: string, metrics: Metric[]): Registry {
  const registry = new Registry();
  for (const [suffix, help, samples, type = 'gauge'] of metrics) {
    const name = prefix + suffix;
    const values = samples
      .filter(([, value]) => value !== null && value !== undefined)
      .map(([labels, value]) => ({ labels, value: Number(value) }));
    if (values.length === 0) continue;
    // `set` sorts and hashes the labels of each series, which is slow for 600 drives.
    Object.assign(new Gauge({ name, help, registers: [registry] }), { get: () => ({ name, help, type, values }) });
  }
  return registry;
}
