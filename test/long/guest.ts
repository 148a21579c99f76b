import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { lab } from '../lab/lab.ts';
import { freePort } from '../support/ports.ts';

/** A new guest for one file's tests, which is gone after them. */
export function useGuest(kind: 'debian' | 'nas') {
  beforeAll(async () => {
    // Its drives' files grow to gigabytes, which /tmp may hold in memory.
    Object.assign(process.env, { LAB_KIND: kind, LAB_DIR: mkdtempSync(join('/var/tmp', 'burnin-long-')) });
    process.env.LAB_PORT = `${await freePort()}`;
    await lab('up');
  });
  afterAll(async () => {
    await lab('down');
    rmSync(process.env.LAB_DIR, { recursive: true, force: true });
  });
}
