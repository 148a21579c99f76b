import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { judgeSmart } from '../../domain/smart/verdict.ts';
import { driveView } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { DriveDetail } from '../schemas/drive.ts';

export function driveDetail({ store, settings }: ApiDependencies, name: string): DriveDetail {
  const stored = store.drives.require(name);
  const report = stored.smart;
  const limits = temperatureLimits(report, settings.current());
  return {
    ...driveView(store, stored, settings.current()),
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
