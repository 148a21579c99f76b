import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { errorSchema } from '../../src/api/schemas/error.ts';
import { toStage } from '../../src/domain/job/named-plans.ts';
import { smartReportSchema } from '../../src/domain/smart/report.ts';
import { serveApi } from './harness.ts';

export const TOKENS = { admin_token: 'the-admin-token', readonly_token: 'the-readonly-token' };
export const bearer = (token) => ({ authorization: `Bearer ${token}` });
export const isOnPath = (tool) => !spawnSync(tool, ['--version']).error;

export async function startApi(options = {}) {
  const served = await serveApi(options);
  onTestFinished(served.stop);

  // node:http, as fetch won't send every header that a test needs.
  async function open(method, path, { headers = {}, body = undefined } = {}) {
    const address = served.url + (path.startsWith('/') ? path : `/api/v1/${path}`);
    const [response] = await once(request(address, { method, headers, agent: false }).end(body), 'response');
    return response;
  }

  async function send(method, path, options = {}) {
    const response = await open(method, path, options);
    const { statusCode: status, headers } = response;
    const isStream = headers['content-type']?.includes('event-stream');
    const raw = isStream ? '' : await text(response);
    response.destroy();
    return { status, headers, text: raw, body: raw && headers['content-type']?.includes('json') && JSON.parse(raw) };
  }

  const withJson =
    (method) =>
    (path, json = undefined, headers = {}) =>
      send(
        method,
        path,
        json === undefined
          ? { headers }
          : { headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(json) },
      );

  async function stream(headers = {}, query = '') {
    const response = await open('GET', `/sse/drives${query}`, { headers });
    const events = [];
    let rest = '';
    response.on('error', () => {});
    response.setEncoding('utf8').on('data', (chunk) => {
      const blocks = (rest + chunk).split('\n\n');
      rest = blocks.pop();
      for (const block of blocks) {
        const [, event, data] = /^event: (.*)\ndata: (.*)$/.exec(block) ?? [];
        if (event) events.push({ event, data: JSON.parse(data) });
      }
    });
    const named = (name) => events.filter(({ event }) => event === name).map(({ data }) => data);
    return {
      response,
      updates: () => named('drives-update'),
      changes: () => named('drives-changed'),
      alerts: () => named('job-alert'),
    };
  }

  /** `status` is 101 if the socket opened. */
  async function terminal(headers = {}, query = '') {
    const socket = new WebSocket(`${served.url.replace('http', 'ws')}/ws/terminal${query}`, { headers });
    const frames = [];
    socket.on('message', (data, isBinary) => frames.push({ data, isBinary })).on('error', () => {});
    const closed = new Promise((resolve) => socket.on('close', (code, why) => resolve({ code, reason: `${why}` })));
    const status = await new Promise((resolve) => {
      socket.on('open', () => resolve(101)).on('unexpected-response', (_, reply) => resolve(reply.statusCode));
    });
    return { socket, status, frames, closed, output: () => Buffer.concat(frames.map(({ data }) => data)) };
  }

  const get = (path, headers = {}) => send('GET', path, { headers });
  return { ...served, open, send, get, post: withJson('POST'), patch: withJson('PATCH'), stream, terminal };
}

export function expectError(reply, status, code) {
  expect({ status: reply.status, code: reply.body?.error?.code }).toEqual({ status, code });
  return errorSchema.parse(reply.body).error;
}

export function expectInvalid(reply, field) {
  const { message, fields } = expectError(reply, 400, 'invalid_input');
  expect(message).toContain(field);
  expect(fields.map((each) => each.field)).toContain(field);
}

export const listed = (id, more = {}) => ({
  id,
  devname: 'sda',
  serial: id,
  model: 'Model 12',
  wwn: '0x5000000000000001',
  size_bytes: 12e12,
  sector_bytes: 512,
  kind: 'ata',
  transport: 'sata',
  availability: 'free',
  availability_reason: 'Nothing is on it.',
  enclosure_slot: null,
  pool: null,
  ...more,
});

export const report = (more = {}) => ({
  ...Object.fromEntries(Object.keys(smartReportSchema.shape).map((key) => [key, null])),
  kind: 'ata',
  health_passed: true,
  temperature_c: 35,
  power_on_hours: 2,
  reallocated: 0,
  pending: 0,
  attributes: [],
  self_test_minutes: { short: 1, long: 900 },
  self_test_log: [],
  ...more,
});

export const saveSmart = (store, id, more = {}) =>
  store.drives.saveSmart(id, { report: report(more), output: 'what smartctl printed', deviceType: 'sat' });

const STAGES = ['precheck', 'short_smart', 'surface_validate', 'final_check'];

/** Each of `stages` is a name, or is as in a plan. */
export const addJob = (store, id, { stages = STAGES, surface_mode = 'thorough', ...more } = {}) =>
  store.jobs.create({
    host_id: 'default',
    run_id: randomUUID(),
    workflow_id: `burnin-${id}`,
    kind: 'burnin',
    drive_id: id,
    devname: 'sda',
    serial: id,
    model: 'Model 12',
    size_bytes: 12e12,
    operator: 'me',
    policy: 'new',
    surface_mode,
    stages: stages
      .map((stage) => (stage === 'surface_validate' ? { stage, mode: surface_mode } : stage))
      .map((stage) => toStage(typeof stage === 'string' ? { stage } : stage)),
    ...more,
  });

export function endJob(store, { id }, state, more = {}) {
  const now = new Date().toISOString();
  store.jobs.update(id, { state, started_at: now, finished_at: now, ...more });
  return store.jobs.get(id);
}
