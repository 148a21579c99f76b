import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isNewer } from '../../src/api/update-check.ts';
import { startApi } from './support.ts';

async function checkAgainst(answer) {
  const server = createServer((_, response) => answer(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const update_check_url = `http://127.0.0.1:${server.address().port}/releases/latest?token=SECRET`;
  const { get } = await startApi({ environment: { update_check_url } });
  const { status, text, body } = await get('updates/check');
  expect([status, text.includes('SECRET')]).toEqual([200, false]);
  return body;
}
const release = (tag_name, html_url) => (response) => response.end(JSON.stringify({ tag_name, html_url }));

test('a newer release is reported with its page, if that is a web address', async () => {
  expect(await checkAgainst(release('v1.10.0', 'https://code.example/v1.10.0'))).toEqual({
    enabled: true,
    current_version: '1.2.3',
    latest_version: '1.10.0',
    update_available: true,
    release_url: 'https://code.example/v1.10.0',
    error: null,
  });
  const same = await checkAgainst(release('1.2.3', 'javascript:alert(1)'));
  expect(same).toMatchObject({ update_available: false, release_url: null, error: null });
});

test.each([
  ['answered 404', (response) => response.writeHead(404).end('{}')],
  ['not a release', (response) => response.end('<html>')],
  ['not a release', (response) => response.write(' '.repeat(2_000_000))],
  ['no version', release('nightly')],
  ['could not be reached', (response) => response.destroy()],
])('a check that fails says "%s"', async (error, answer) => {
  expect(await checkAgainst(answer)).toMatchObject({ update_available: false, error: expect.stringContaining(error) });
});

test('with no URL there is no request', async () => {
  const { get } = await startApi();
  const fetching = vi.spyOn(globalThis, 'fetch');
  onTestFinished(() => fetching.mockRestore());
  expect((await get('updates/check')).body).toMatchObject({ enabled: false, latest_version: null, error: null });
  expect(fetching).not.toHaveBeenCalled();
});

test('versions are ordered by number, with pre-releases first', () => {
  const ordered = ['0.9.9', '1.0.0-rc.2', '1.0.0-rc.10', '1.0', '1.0.1', '1.2.0', '1.10.0'];
  for (const [a, first] of ordered.entries()) {
    for (const [b, second] of ordered.entries()) expect(isNewer(first, second), `${first}, ${second}`).toBe(a > b);
  }
});
