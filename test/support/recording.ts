import { existsSync } from 'node:fs';
import os from 'node:os';
import { inPackage, VERSION } from '../../src/process/package.ts';
import type { DriveSpec } from '../../src/simulator/drive/spec.ts';
import type { httpClient } from './http.ts';
import { until } from './until.ts';

// What the scripts that record fixtures from a running app have in common.

/** Temporal keeps each worker's host name, and the paths in each error's stack. */
export function hideThisMachine(): void {
  os.hostname = () => 'recorder';
  Error.stackTraceLimit = 0;
}

/** Named after this version. What an earlier recording left is never replaced: a second one gets a number. */
export function newFixturePath(kind: string, extension = ''): string {
  for (let count = 1; ; count++) {
    const path = inPackage(`test/fixtures/${kind}/${VERSION}${count > 1 ? `-${count}` : ''}${extension}`);
    if (!existsSync(path)) return path;
  }
}

/** At a `timeScale` of 1, its whole burn-in takes a few seconds. */
export const smallDrive = (serial: string, more?: Partial<DriveSpec>): DriveSpec => ({
  serial,
  model: 'SIMULATED HDD',
  kind: 'ata',
  size_bytes: 2 ** 26 + 512,
  self_test_seconds: { short: 0.3, long: 0.6 },
  ...more,
});
export const BAD_BLOCK: Partial<DriveSpec> = { flaws: [{ offset: 2 ** 25, kind: 'unreadable' }] };

export function jobsThrough(http: ReturnType<typeof httpClient>) {
  async function post(path: string, json?: unknown) {
    const { status, body } = await http.post(path, json);
    if (status >= 300) throw new Error(`POST ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }
  return {
    post,
    async start(serial: string, options = {}) {
      const request = { drive_ids: [serial], confirm_serials: [serial], operator: 'recorder', ...options };
      return (await post('burnin/start', request)).jobs[0];
    },
    reach: ({ id }: { id: number }, state: string) =>
      until(async () => (await http.read(`burnin/${id}`)).state === state, { what: `job ${id} to be ${state}` }),
  };
}
