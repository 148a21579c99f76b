import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { freePort } from '../support/ports.ts';

export const LAB = fileURLToPath(new URL('lab', import.meta.url));

/** Boots a new guest, at which `variables` aim `lab`. It lasts until `remove`, or until this process dies. */
export async function startGuest(kind: 'debian' | 'nas') {
  // Its drives' files grow to gigabytes, which /tmp may hold in memory.
  const LAB_DIR = `/var/tmp/burnin-lab-${randomUUID()}`;
  const variables = { LAB_KIND: kind, LAB_DIR, LAB_PORT: `${await freePort()}` };
  // Detached, so that what kills the tests' process group leaves it alive to clear up.
  const holder = spawn(LAB, ['hold'], { detached: true, env: { ...process.env, ...variables } });
  holder.stderr.pipe(process.stderr);
  const [complaints, exited] = [text(holder.stderr), once(holder, 'exit')];
  const isReady = await Promise.race([once(holder.stdout, 'data').then(() => true), exited.then(() => false)]);
  if (!isReady) throw new Error(`The virtual host did not start. ${await complaints}`);
  async function remove(): Promise<void> {
    holder.stdin.end();
    await exited;
  }
  return { variables, remove };
}

/** Boots a new guest and aims this process at it. Returns what removes it. */
export async function bootGuest(kind: 'debian' | 'nas') {
  const { variables, remove } = await startGuest(kind);
  Object.assign(process.env, variables);
  return remove;
}
