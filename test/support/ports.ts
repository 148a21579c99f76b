import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';

const taken = new Set<number>();

/** Once only. The files of one test run, which are processes of their own, note theirs in its build's folder. */
function take(port: number): boolean {
  if (taken.has(port)) return false;
  taken.add(port);
  const folder = process.env.TEST_BUILD;
  return !folder || mkdirSync(join(folder, 'ports', `${port}`), { recursive: true }) !== undefined;
}

export async function isFree(port: number, host = '127.0.0.1'): Promise<boolean> {
  const server = createServer().listen(port, host);
  try {
    await once(server, 'listening');
  } catch {
    return false;
  }
  await once(server.close(), 'close');
  return true;
}

/** Below the range that the system hands out, so that it stays free while a server on it is restarted. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(12_000, 32_000);
    if (take(port) && (await isFree(port))) return port;
  }
}
