import type { HostReply } from '../api/schemas/host.ts';
import { loginOf } from '../domain/address.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit-codes.ts';
import { isSet } from './shared/host-summary.ts';
import { NO_HOST_YET } from './shared/host-trouble.ts';
import { jsonLines, note, print } from './shared/printable.ts';
import { tableLines } from './shared/table.ts';
import { localTime, NO_VALUE } from './shared/words.ts';

const HEAD = ['HOST', 'ADDRESS', 'STATE', 'DRIVES', 'OPEN', 'JOBS', 'PROBLEM'];
const COUNTS = ['DRIVES', 'OPEN', 'JOBS'].map((name) => HEAD.indexOf(name));

function problemOf({ error, stale, last_polled_at }: HostReply): string {
  if (error) return error;
  if (!stale) return NO_VALUE;
  return `Its drives have not been listed ${last_polled_at ? `since ${localTime(new Date(last_polled_at))}` : 'yet'}.`;
}

function rowOf(host: HostReply): string[] {
  const { id, state, stale, drives, open_jobs, jobs } = host;
  const standing = state === 'up' && stale ? 'stale' : state;
  return [id, loginOf(host), standing, `${drives}`, `${open_jobs}`, `${jobs}`, problemOf(host)];
}

export async function hosts({ json }: { json?: boolean }): Promise<number> {
  const all = await connect().hosts();
  const set = all.filter(isSet);
  await print(json ? jsonLines(all) : tableLines([HEAD, ...set.map(rowOf)], { right: COUNTS }));
  if (set.length === 0) await note(`burnin: ${NO_HOST_YET}`);
  return EXIT.ok;
}
