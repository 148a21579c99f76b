import type { SSEMessage } from 'hono/streaming';
import type { Status } from '../schemas/status.ts';

/** Each drive's JSON, by its id. */
export type Snapshot = Map<string, string>;

export const differ = (a: Snapshot, b: Snapshot): boolean =>
  a !== b && (a.size !== b.size || [...a].some(([id, json]) => b.get(id) !== json));

/** Writes one client's updates: each whole, or with `changesOnly` just the first. */
export function createUpdateWriter(changesOnly: boolean): (drives: Snapshot, status: Status) => SSEMessage {
  let sent: Snapshot | undefined;
  return (drives, status) => {
    const had = changesOnly ? sent : undefined;
    sent = drives;
    const news = [...drives].flatMap(([id, json]) => (had?.get(id) === json ? [] : json));
    const fields = `"drives":[${news.join(',')}],"status":${JSON.stringify(status)}`;
    if (!had) return { event: 'drives-update', data: `{${fields}}` };
    const removed = [...had.keys()].filter((id) => !drives.has(id));
    return { event: 'drives-changed', data: `{${fields},"removed":${JSON.stringify(removed)}}` };
  };
}
