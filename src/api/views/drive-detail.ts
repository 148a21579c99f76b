import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { standingFindings } from '../../domain/smart/verdict.ts';
import { driveView } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { DriveDetail } from '../schemas/drive.ts';
import { viewContext } from './status.ts';

export function driveDetail(deps: ApiDependencies, name: string): DriveDetail {
  const { store, settings } = deps;
  const stored = store.drives.require(name);
  const report = stored.smart;
  const limits = temperatureLimits(report, settings.current());
  const standing = report && standingFindings(report, stored.acceptance);
  return {
    ...driveView(store, stored, viewContext(deps)),
    temperature_warn_c: limits.warn,
    temperature_crit_c: limits.critical,
    smart: standing && {
      report,
      findings: standing.findings,
      accepted_findings: standing.accepted,
      output: store.drives.smartOutput(stored.id) ?? '',
      read_at: stored.smart_read_at,
    },
  };
}
