import { expect } from 'vitest';
import { spawnTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import { loginAs, loginAsRoot } from './lab.ts';

export const ONLY_SCAN = { run_short: false, run_long: false };
export const ONLY_SHORT = { run_long: false, run_surface: false };
export const ONLY_LONG = { run_short: false, run_surface: false };
export const FAST_SCAN = { ...ONLY_SCAN, surface_mode: 'fast' };

/** The host's processor is emulated, so polls are few and waits are long. */
export const LAB_SETTINGS = { POLL_INTERVAL_SECONDS: '10', MAX_PARALLEL_BURNINS: '8' };
export const eventually = (check, timeout = 15 * 60_000) => until(check, { timeout, interval: 300 });

/** The app as its own process, aimed at the virtual host. */
export async function startLabApp(env = {}, user = 'admin', program?) {
  await loginAsRoot();
  const app = await spawnTestApp({ ...LAB_SETTINGS, ...(await loginAs(user)), ...env }, { program });
  // A USB bridge that is slow to answer joins a later listing.
  const isBridge = ({ serial }) => ['LAB-USB', '000000000000'].includes(serial);
  await eventually(async () => (await app.http.read('drives')).filter(isBridge).length === 3, 180_000);

  const job = (id) => app.http.read(`burnin/${id}`);
  const request = (serial, options = {}) =>
    app.http.post('burnin/start', { drive_ids: [serial], confirm_serials: [serial], operator: 'test', ...options });
  async function begin(serial, options) {
    const reply = await request(serial, options);
    expect(reply.status, JSON.stringify(reply.body)).toBe(202);
    return reply.body.jobs[0].id;
  }
  /** Fails at once if the job ends some other way. */
  async function jobWhen(id, check) {
    const found = await eventually(async () => {
      const now = await job(id);
      return (check(now) || now.finished_at) && now;
    });
    expect(check(found), JSON.stringify({ ...found, smart_before: undefined, smart_after: undefined })).toBeTruthy();
    return found;
  }
  const ended = (id) => jobWhen(id, ({ finished_at }) => finished_at);
  const workflow = (verb, driveId, ...args) =>
    app.burnin(['temporal', 'workflow', verb, '--workflow-id', `burnin-${driveId}`, ...args]);

  return {
    ...app,
    job,
    request,
    begin,
    jobWhen,
    ended,
    workflow,
    burnIn: async (serial, options) => ended(await begin(serial, options)),
    logOf: (id) => app.http.read(`burnin/${id}/log`),
    cancel: (id) => app.http.post(`burnin/${id}/cancel`),
    reset: (serial) => app.http.post(`drives/${serial}/reset`),
    fromCli: (verb, input) =>
      workflow(verb, input.drive_id, '--task-queue', 'burnin', '--type', 'burnIn', '--input', JSON.stringify(input)),
    latestJob: async (driveId) => (await app.http.read(`burnin?drive_id=${driveId}&limit=1`))[0],
    async close() {
      if (app.isRunning()) await app.http.post('burnin/cancel-all');
      await app.close();
    },
  };
}

/** Whether the scan has proven this many segments of its first sweep. */
export const pastSegment = (count) => (job) => Number(/segment (\d+) of/.exec(job.status_text ?? '')?.[1]) > count;
