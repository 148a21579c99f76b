import { fdatasyncSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { openStore } from '../../src/store/store.ts';
import { testFolder } from '../support/folder.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, fdatasyncSync: vi.fn(fs.fdatasyncSync) };
});

const checkpoint = { name: 'checkpoint', schema: z.number() };

function setUp() {
  const store = openStore(join(testFolder(), 'app.db'));
  onTestFinished(store.close);
  const { id } = store.jobs.create({
    host_id: 'default',
    ...{ run_id: 'run', workflow_id: 'burnin-A', kind: 'burnin', operator: '', policy: 'new', surface_mode: 'fast' },
    ...{ drive_id: 'A', devname: 'sda', serial: 'A', model: 'M', size_bytes: 4096 },
    stages: [{ stage_name: 'surface_validate', options: {} }],
  });
  fdatasyncSync.mockClear();
  return { store, id };
}

test('progress never waits for the disk', () => {
  const { store, id } = setUp();
  store.transaction(() => store.jobs.update(id, { percent: 5 }));
  store.jobs.updateStage(id, 0, { percent: 5 });
  store.facts.set(id, { ...checkpoint, frequent: true }, 1);
  expect(fdatasyncSync).not.toHaveBeenCalled();
});

test('a checkpoint that changed does, and so does whatever is audited', () => {
  const { store, id } = setUp();
  store.facts.set(id, checkpoint, 1);
  store.facts.set(id, checkpoint, 1);
  expect(fdatasyncSync).toHaveBeenCalledTimes(1);
  store.audit.record('job_passed', 'Passed.');
  expect(fdatasyncSync).toHaveBeenCalledTimes(2);
});

test('a transaction waits once, after its commit', () => {
  const { store, id } = setUp();
  store.transaction(() => {
    store.transaction(() => store.facts.set(id, checkpoint, 1));
    store.facts.set(id, checkpoint, 2);
    expect(fdatasyncSync).not.toHaveBeenCalled();
  });
  expect(fdatasyncSync).toHaveBeenCalledTimes(1);
});
