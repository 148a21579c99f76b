import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { driveIdOf } from '../domain/drive/identity.ts';
import { anySelfTestSchema } from '../domain/smart/report.ts';
import { generateKey } from '../host/keys.ts';
import type { SimulatedDrive } from './drive/drive.ts';

const driveStateSchema = z.object({
  extents: z.array(z.object({ from: z.number(), to: z.number(), content: z.string(), shift: z.number() })),
  data: z.object({ type: z.string(), label: z.string(), uuid: z.string(), revision: z.number() }).nullable(),
  log: z.array(
    z.object({
      type: anySelfTestSchema,
      result: z.enum(['passed', 'failed', 'aborted', 'interrupted']),
      hours: z.number(),
    }),
  ),
  running: z.object({ type: anySelfTestSchema, done: z.number() }).nullable(),
});

function load<Value>(path: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}

// A folder that is full or gone costs only the simulation's memory, which is no reason to stop it.
function store(path: string, value: unknown): void {
  try {
    writeFileSync(`${path}.new`, JSON.stringify(value), { mode: 0o600 });
    renameSync(`${path}.new`, path);
  } catch {}
}

/** Keeps the drives in `folder`, so that the next host there is this one after a power cut. Returns its host key. */
export function keepIn(folder: string, drives: SimulatedDrive[]): string {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const drive of drives) {
    const { medium, selfTests } = drive;
    const path = join(folder, `drive-${driveIdOf(drive.serial)}.json`);
    drive.save = () =>
      store(path, { extents: medium.extents, data: drive.data, log: selfTests.log, running: selfTests.running });
    const saved = load(path, driveStateSchema);
    if (saved) {
      medium.extents = saved.extents;
      drive.data = saved.data;
      selfTests.log = saved.log;
      selfTests.running = saved.running;
      selfTests.end('interrupted');
    }
    drive.save();
  }
  const path = join(folder, 'host-key.json');
  const key = load(path, z.string()) ?? generateKey().private_key;
  store(path, key);
  return key;
}
