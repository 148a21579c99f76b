import { expect, onTestFinished } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { until } from '../support/until.ts';

export const loginOf = ({ env }) => ({ ssh_host: env.SSH_HOST, ssh_port: env.SSH_PORT, ssh_key: env.SSH_KEY });

/** A simulated host with no drives, for as long as the test lasts. */
export async function startMachine(options = {}) {
  const machine = await startSimulatedHost({ drives: [], timeScale: 1, ...options });
  onTestFinished(machine.close);
  return machine;
}

/** Adds a machine to the rig's app. Its jobs are cancelled, and it is removed, when the test ends. */
export async function addHost(rig, id, { machine = undefined, ...settings } = {}) {
  const added = machine ?? (await startMachine());
  const { http } = rig.app;
  const { status, body } = await http.post('hosts', { id, ...loginOf(added), max_parallel_burnins: 60, ...settings });
  expect(status, JSON.stringify(body)).toBe(201);
  onTestFinished(async () => {
    for (const job of rig.app.inside().store.jobs.openInBrief(id)) await http.post(`burnin/${job.id}/cancel`);
    await http.delete(`hosts/${id}`);
  });
  return added;
}

export const hostIs = (rig, id, state) =>
  until(async () => {
    const host = await rig.app.http.read(`hosts/${id}`);
    return host.state === state && host;
  });

/** Waits until the app shows the drive so. */
export const shows = (rig, drive, wanted) =>
  expect.poll(() => rig.app.http.read(`drives/${drive.id}`).catch(() => ({}))).toMatchObject(wanted);

export const refusalOf = ({ status, body }) => [status, body.error?.code];
