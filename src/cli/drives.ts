import type { Status } from '../api/schemas/status.ts';
import type { Drive } from '../domain/drive/drive.ts';
import { formatBytes } from '../domain/format.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit.ts';
import { openJobOf } from './shared/find-drives.ts';
import { hasSeveralHosts, hostTroubles, requireHost } from './shared/hosts.ts';
import { jsonLines, note, print } from './shared/output/print.ts';
import { tableOnScreen } from './shared/output/table.ts';
import { heatOf, NO_VALUE, standingOf } from './shared/output/words.ts';

const HEAD = ['DRIVE', 'DEVICE', 'MODEL', 'SIZE', 'USE', 'SMART', 'HEAT', 'JOB'];
/** The drive's id stays first, for scripts. */
const withHost = (row: string[], host: string) => row.toSpliced(1, 0, host);

function rowOf(drive: Drive): string[] {
  const job = openJobOf(drive) ?? drive.job;
  return [
    drive.id,
    drive.present ? drive.devname : '',
    drive.model,
    formatBytes(drive.size_bytes),
    drive.present ? drive.availability.replace('_', ' ') : 'absent',
    drive.smart_health,
    drive.asleep ? 'asleep' : heatOf(drive),
    [job && standingOf(job, drive.id), drive.needs_reset && 'needs a reset'].filter(Boolean).join(', '),
  ].map((cell) => cell || NO_VALUE);
}

const hostOf = ({ host_id, also_on, stale }: Drive) => `${[host_id, ...also_on].join(',')}${stale ? ' (stale)' : ''}`;

/** With several hosts, each one's drives are together. */
function tableOf(all: Drive[], status: Status): string[] {
  const several = hasSeveralHosts(status);
  const order = status.hosts.map(({ id }) => id);
  const head = several ? withHost(HEAD, 'HOST') : HEAD;
  const rows = several
    ? all
        .toSorted((a, b) => order.indexOf(a.host_id) - order.indexOf(b.host_id))
        .map((drive) => withHost(rowOf(drive), hostOf(drive)))
    : all.map(rowOf);
  return tableOnScreen([head, ...rows], { right: [head.indexOf('SIZE')] });
}

export async function drives({ host, json }: { host?: string; json?: boolean }): Promise<number> {
  const client = connect();
  const status = await client.status();
  requireHost(status, host);
  const all = await client.drives({ host_id: host });
  await print(json ? jsonLines(all) : tableOf(all, status));
  await note(...hostTroubles(status, host).map((trouble) => `burnin: ${trouble}`));
  return EXIT.ok;
}
