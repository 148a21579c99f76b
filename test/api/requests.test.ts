import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MAX_BODY_BYTES } from '../../src/api/schemas/constants.ts';
import { PAGE, SCRIPT } from './harness.ts';
import { expectError, startApi } from './support.ts';

const JSON_TYPE = { 'content-type': 'application/json' };

test('a body that is not JSON is refused, and not repeated', async () => {
  const { send } = await startApi();
  const post = (headers, body) => send('POST', 'settings', { headers, body });
  const malformed = await post(JSON_TYPE, '{"ssh_password": hunter2}');
  expect(expectError(malformed, 400, 'malformed_json').message).not.toContain('hunter2');
  for (const headers of [{}, { 'content-type': 'text/plain' }]) {
    expectError(await post(headers, '{}'), 400, 'wrong_content_type');
  }
  for (const body of ['[]', 'null', '"text"']) expectError(await post(JSON_TYPE, body), 400, 'invalid_input');
  expect((await post({ 'content-type': 'Application/JSON ; charset=utf-8' }, '{}')).status).toBe(200);
});

test.each([{}, { 'transfer-encoding': 'chunked' }])('a body can be 1 MB and no more (%o)', async (framing) => {
  const { send } = await startApi();
  const headers = { ...JSON_TYPE, ...framing, connection: 'keep-alive' };
  const post = (bytes) => send('POST', 'settings', { headers, body: '{}'.padEnd(bytes) });
  expect((await post(MAX_BODY_BYTES)).status).toBe(200);
  expectError(await post(MAX_BODY_BYTES + 1), 413, 'body_too_large');
});

test('a client that offers HTTP/2 is answered in HTTP/1.1', async () => {
  const { get, post } = await startApi();
  const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await post('settings', { ssh_user: 'admin' }, offer)).status).toBe(200);
  expect((await get('settings', offer)).body.ssh_user).toBe('admin');
});

test('an error stays small whatever was sent', async () => {
  const { post } = await startApi();
  const keys = Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`${index}`.padEnd(1000, 'x'), 1]));
  for (const path of ['burnin/start', 'settings']) {
    const reply = await post(path, keys);
    expectError(reply, 400, 'invalid_input');
    expect(reply.text.length).toBeLessThan(10_000);
  }
});

test('unknown routes and unexpected faults have the error shape', async () => {
  const cancelAll = () => Promise.reject(new Error('a detail for the log'));
  const { get, send, post, logged } = await startApi({ control: { cancelAll } });
  for (const path of ['nothing', '/nothing', '/assets/nothing.js']) expectError(await get(path), 404, 'no_such_route');
  expectError(await send('DELETE', 'drives/A'), 404, 'no_such_route');
  expect(expectError(await post('burnin/cancel-all'), 503, 'internal_error').message).not.toContain('detail');
  expect(logged.join()).toContain('a detail for the log');
});

test('each page is the dashboard, and its assets are cached and compressed', async () => {
  const { get, open } = await startApi();
  for (const path of [
    '/',
    '/history',
    '/audit',
    '/stats',
    '/inspect',
    '/settings',
    '/api',
    '/jobs/7',
    '/history/7/print',
    '/drives/A%2FB',
  ]) {
    expect(await get(path)).toMatchObject({ status: 200, text: PAGE, headers: { 'cache-control': 'no-cache' } });
  }
  const asset = await open('GET', '/assets/main-abc123.js', { headers: { 'accept-encoding': 'gzip' } });
  expect(asset.headers['cache-control']).toContain('immutable');
  expect(asset.headers['content-type']).toContain('javascript');
  expect(gunzipSync(await buffer(asset)).toString()).toBe(SCRIPT);
  expect((await get('/assets/..%2f..%2fapp.db')).status).toBe(404);
});

test('a dashboard that was not built says so, and the API still works', async () => {
  const { get } = await startApi({ pagesDir: 'no-such-folder' });
  expect(expectError(await get('/'), 503, 'pages_not_built').message).toContain('npm run build');
  expect((await get('drives')).status).toBe(200);
});
