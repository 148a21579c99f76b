import type { Drive } from '../domain/drive/drive.ts';
import { formatBytes } from '../domain/format.ts';
import { openJobOf } from './shared/act-on-drives.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit-codes.ts';
import { hostTrouble } from './shared/host-trouble.ts';
import { jsonLines, note, print } from './shared/printable.ts';
import { tableLines } from './shared/table.ts';
import { heatOf, NO_VALUE, standingOf } from './shared/words.ts';

const HEAD = ['DRIVE', 'DEVICE', 'MODEL', 'SIZE', 'USE', 'SMART', 'HEAT', 'JOB'];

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
    [job && standingOf(job), drive.needs_reset && 'needs a reset'].filter(Boolean).join(', '),
  ].map((cell) => cell || NO_VALUE);
}

export async function drives({ json }: { json?: boolean }): Promise<number> {
  const client = connect();
  const all = await client.drives();
  const trouble = hostTrouble(await client.status());
  await print(json ? jsonLines(all) : tableLines([HEAD, ...all.map(rowOf)], { right: [HEAD.indexOf('SIZE')] }));
  if (trouble) await note(`burnin: ${trouble}`);
  return EXIT.ok;
}
