import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { freePort } from '../support/ports.ts';

export const LAB = fileURLToPath(new URL('lab', import.meta.url));

/** Boots a new guest and aims this process at it. It is removed by the function returned, or when this process dies. */
export async function bootGuest(kind: 'debian' | 'nas') {
  // Its drives' files grow to gigabytes, which /tmp may hold in memory.
  const LAB_DIR = `/var/tmp/burnin-lab-${randomUUID()}`;
  Object.assign(process.env, { LAB_KIND: kind, LAB_DIR, LAB_PORT: `${await freePort()}` });
  // Detached, so that what kills the tests' process group leaves it alive to clear up.
  const holder = spawn(LAB, ['hold'], { detached: true });
  holder.stderr.pipe(process.stderr);
  const [complaints, exited] = [text(holder.stderr), once(holder, 'exit')];
  const isReady = await Promise.race([once(holder.stdout, 'data').then(() => true), exited.then(() => false)]);
  if (!isReady) throw new Error(`The virtual host did not start. ${await complaints}`);
  return async () => {
    holder.stdin.end();
    await exited;
  };
}
