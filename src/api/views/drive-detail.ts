import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { judgeSmart } from '../../domain/smart/verdict.ts';
import { driveView } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { DriveDetail } from '../schemas/drive.ts';
import { viewContext } from './status.ts';

export function driveDetail(deps: ApiDependencies, name: string): DriveDetail {
  const { store, settings } = deps;
  const stored = store.drives.require(name);
  const report = stored.smart;
  const limits = temperatureLimits(report, settings.current());
  return {
    ...driveView(store, stored, viewContext(deps)),
    temperature_warn_c: limits.warn,
    temperature_crit_c: limits.critical,
    smart: report && {
      report,
      findings: judgeSmart(report, { policy: 'used' }),
      output: store.drives.smartOutput(stored.id) ?? '',
      read_at: stored.smart_read_at,
    },
  };
}
