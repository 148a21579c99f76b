import { afterAll, beforeAll, expect, vi } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { startTestApp } from '../support/app.ts';
import { startWebhookReceiver } from '../support/receivers.ts';
import { until } from '../support/until.ts';

export const MIB = 1024 * 1024;
/** Of the default drive, which has eight. */
export const SEGMENT = 8 * MIB;
export const MODES = ['thorough', 'fast'];

export const SCAN = { run_short: false, run_long: false };
export const FAST = { ...SCAN, surface_mode: 'fast' };
export const SELF_TESTS = { run_surface: false };
export const SHORT = { run_long: false, run_surface: false };
export const LONG = { run_short: false, run_surface: false };

const SETTINGS = { MAX_PARALLEL_BURNINS: '60', POLL_INTERVAL_SECONDS: '0.5' };
const DISK = {
  model: 'ST8000VN004',
  kind: 'ata',
  size_bytes: 8 * SEGMENT,
  bytes_per_second: 1e10,
  self_test_seconds: { short: 0.2, long: 0.3 },
};
/** Self-tests that run until the test ends them. */
export const ENDLESS = { self_test_seconds: { short: 3600, long: 3600 } };

/** Whether a write, or what lies on a drive, is the capacity probe's. */
export const isLabel = ({ content }) => /^label/.test(content);

/** One app, host and webhook for a file's tests. Each test adds drives of its own. */
export function useRig(env = {}) {
  vi.setConfig({ maxConcurrency: 8 });
  let added = 0;
  const rig = {
    app: undefined,
    host: undefined,
    webhook: undefined,
    /** `id` is the one that the app will give it, if that isn't its serial. */
    add: (spec = {}, id?) => rig.addTo(rig.host, spec, id),
    addTo: (host, spec = {}, id?) =>
      handleOf(rig, host, host.add({ ...DISK, serial: `ZL${1000 + added++}`, ...spec }), id),
    client: () => rig.app.inside().client,
    set: async (settings) => expect(await rig.app.http.post('settings', settings)).toMatchObject({ status: 200 }),
    /** `more` are the variables of this start alone. */
    async restart(more = {}, meanwhile = () => {}) {
      await rig.app.stop();
      await meanwhile();
      await rig.app.start(more);
    },
    /** Returns once the app has listed the drives this many times more, for showing that something does not happen. */
    async polls(count) {
      for (let poll = 0; poll < count; poll++) {
        const polledAt = () => rig.app.inside().engine.hosts.get('default').status().last_polled_at;
        const before = polledAt();
        await until(() => polledAt() !== before, { interval: 20 });
      }
    },
  };
  beforeAll(async () => {
    rig.host = await startSimulatedHost({ drives: [], timeScale: 1 });
    rig.webhook = await startWebhookReceiver();
    const WEBHOOK_URL = rig.webhook.settings.webhook_url;
    rig.app = await startTestApp({ ...rig.host.env, WEBHOOK_URL, ...SETTINGS, ...env });
  });
  afterAll(async () => {
    vi.restoreAllMocks();
    await rig.app?.close();
    await Promise.all([rig.host?.close(), rig.webhook?.close()]);
  });
  return rig;
}

/** Moves this process's calendar on, for good. */
export function skipTime(milliseconds) {
  const now = vi.isMockFunction(Date.now) ? Date.now.getMockImplementation() : Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() + milliseconds);
}

/** A simulated drive, and its latest job as a user sees it. */
function handleOf(rig, host, sim, id = sim.serial) {
  const { http } = rig.app;
  const { serial } = sim;
  const workflowId = `burnin-${id}`;
  const accepted = ({ status, body }) => {
    expect(status, JSON.stringify(body)).toBe(202);
    return body;
  };
  const drive = {
    sim,
    id,
    serial,
    jobId: undefined,
    workflow: () => rig.client().workflow.getHandle(workflowId),
    writes: () => sim.record.filter(({ kind }) => kind === 'write'),
    /** How far the scan has written, without the probe's labels. */
    writtenTo: () =>
      Math.max(
        ...drive
          .writes()
          .filter((write) => !isLabel(write))
          .map(({ to }) => to),
      ),
    steps: () => host.runningSteps().filter(({ FINGERPRINT }) => FINGERPRINT.startsWith(`${serial}|`)),

    request: (options) => http.post('burnin/start', { drive_ids: [id], confirm_serials: [serial], ...options }),
    async start(options) {
      drive.jobId = accepted(await drive.request(options)).jobs[0].id;
    },
    listed: () => until(() => http.read(`drives/${id}`)),
    async startSelfTest(type) {
      await drive.listed();
      drive.jobId = accepted(await http.post(`drives/${id}/smart/start`, { type })).id;
    },
    startWorkflow(input, under = workflowId) {
      drive.jobId = undefined;
      const args = [{ drive_id: id, confirm_serial: serial, ...input }];
      return rig.client().workflow.start('burnIn', { taskQueue: 'burnin', workflowId: under, args });
    },
    async run(options) {
      await drive.start(options);
      return drive.ended();
    },
    cancel: () => http.post(`burnin/${drive.jobId}/cancel`),
    pause: (body) => http.post(`burnin/${drive.jobId}/pause`, body),
    resume: (body) => http.post(`burnin/${drive.jobId}/resume`, body),

    jobs: () => http.read(`burnin?drive_id=${id}`),
    job: () => http.read(`burnin/${drive.jobId}`),
    read: (record) => http.read(`burnin/${drive.jobId}/${record}`),
    /** The audit log's events, oldest first. */
    events: async () =>
      (await http.read(`audit?drive_id=${id}`))
        .map(({ event }) => event)
        .filter((event) => !event.startsWith('alert_'))
        .reverse(),
    alerts: (event) => rig.webhook.accepted.filter((alert) => alert.serial === serial && alert.event === event),
    alert: (event) => until(() => drive.alerts(event)[0], { what: `the alert ${event}` }),

    /** Fails at once if the job ends first. */
    async reaches(wanted) {
      const isThere = typeof wanted === 'string' ? ({ state }) => state === wanted : wanted;
      // The wait looks into the store, as dozens of tests that poll the API would slow each other down.
      const { job, arrived } = await until(
        () => {
          const { jobs } = rig.app.inside().store;
          drive.jobId ??= jobs.list({ drive_id: id, limit: 1 })[0].id;
          const job = jobs.get(drive.jobId);
          const arrived = Boolean(isThere(job));
          if (arrived || job.finished_at) return { job, arrived };
          throw new Error(`${job.state}, ${job.stage_name}, ${job.status_text}`);
        },
        { what: `${serial} to reach ${wanted}` },
      );
      expect(arrived, `it ended ${job.state}: ${job.error_text}`).toBe(true);
      return drive.job();
    },
    ended: () => drive.reaches((job) => job.finished_at),
    testing: () => drive.reaches(() => sim.selfTests.running),

    /** The tool stands still after its first such read or write, until `release`. */
    holdWhen(isIt) {
      sim.note = (access) => {
        Object.getPrototypeOf(sim).note.call(sim, access);
        if (!isIt(access)) return;
        sim.stalled = true;
        delete sim.note;
      };
    },
    /** The capacity probe writes all over the drive, and is let by. */
    holdAt: (offset) =>
      drive.holdWhen((access) => access.kind === 'write' && access.from >= offset && !isLabel(access)),
    /** A counterfeit that the capacity probe learns nothing of, so that the scan has to find it. */
    foolProbe() {
      const at = sim.medium.at.bind(sim.medium);
      sim.medium.at = (offset) => (isLabel(at(offset)) ? { content: '' } : at(offset));
      return drive;
    },
    /** Starts a scan, and returns while a step in the middle of its first pass stands still. */
    async startHeld(options = SCAN) {
      drive.holdAt(3 * SEGMENT);
      await drive.start(options);
      return drive.held();
    },
    held: () => drive.reaches(() => sim.stalled && drive.steps().length > 0),
    release() {
      sim.stalled = false;
    },
  };
  return drive;
}
