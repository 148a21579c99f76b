import type { HostReply } from '../api/schemas/host.ts';
import { loginOf } from '../domain/address.ts';
import { connect } from './shared/connect.ts';
import { EXIT } from './shared/exit.ts';
import { describeListing, isSet, NO_HOST_YET } from './shared/hosts.ts';
import { jsonLines, note, print } from './shared/output/print.ts';
import { tableOnScreen } from './shared/output/table.ts';
import { NO_VALUE } from './shared/output/words.ts';

const HEAD = ['HOST', 'ADDRESS', 'STATE', 'DRIVES', 'OPEN', 'JOBS', 'PROBLEM'];
const COUNTS = ['DRIVES', 'OPEN', 'JOBS'].map((name) => HEAD.indexOf(name));

const problemOf = ({ error, stale, last_polled_at }: HostReply): string =>
  error || (stale ? `Its drives ${describeListing(last_polled_at)}.` : NO_VALUE);

function rowOf(host: HostReply): string[] {
  const { id, state, stale, drives, open_jobs, jobs } = host;
  const standing = state === 'up' && stale ? 'stale' : state;
  return [id, loginOf(host), standing, `${drives}`, `${open_jobs}`, `${jobs}`, problemOf(host)];
}

export async function hosts({ json }: { json?: boolean }): Promise<number> {
  const all = await connect().hosts();
  const set = all.filter(isSet);
  await print(json ? jsonLines(all) : tableOnScreen([HEAD, ...set.map(rowOf)], { right: COUNTS }));
  if (set.length === 0) await note(`burnin: ${NO_HOST_YET}`);
  return EXIT.ok;
}
