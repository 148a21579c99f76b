import type { Registry } from 'prom-client';
import { shownDrives } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { viewContext } from '../views/status.ts';
import { type ExportedHost, registryOf } from './registry.ts';
import { smartExporterMetrics } from './smart-exporter.ts';
import { smartctlExporterMetrics } from './smartctl-exporter.ts';

const EXPORTERS = {
  smartctl_exporter: { prefix: 'smartctl_', metrics: smartctlExporterMetrics },
  prometheus_smart_exporter: { prefix: 'smart_', metrics: smartExporterMetrics },
};
type Compat = keyof typeof EXPORTERS;
export const COMPATS = Object.keys(EXPORTERS) as Compat[];

/** The stored readings under another exporter's names: of one host, or of all. */
export function compatRegistry(deps: ApiDependencies, compat: Compat, hostId?: string): Registry {
  const context = viewContext(deps);
  const ids = (hostId === undefined ? deps.hosts.inUse() : [deps.hosts.require(hostId)]).map(({ id }) => id);
  const present = shownDrives(deps.store, context, hostId)
    .filter(({ drive }) => drive.present)
    .map(({ stored }) => stored)
    // Where two share a name, as the namespaces of one NVMe drive do, the newer reading comes last and stands.
    .sort((a, b) => (a.smart_read_at ?? '').localeCompare(b.smart_read_at ?? ''));
  const hosts = ids.map(
    (id): ExportedHost => ({
      // Those tools serve one host each, and every host has an sda.
      labels: ids.length > 1 ? { host: id } : {},
      drives: context.staleHosts.has(id) ? null : present.filter(({ host_id }) => host_id === id),
    }),
  );
  const { prefix, metrics } = EXPORTERS[compat];
  return registryOf(prefix, metrics(hosts));
}
