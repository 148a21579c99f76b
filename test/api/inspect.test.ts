import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fieldPath, fieldReport } from '../smart/samples.ts';
import { BURNIN } from '../support/command.ts';
import { bearer, expectError, startApi, TOKENS } from './support.ts';

test.each([
  ['sas-pending-defects', undefined, 'fail'],
  ['nvme-cli-media-errors', 'used', 'warn'],
])('the reply on %s is what the command prints', async (name, policy, verdict) => {
  const api = await startApi();
  const options = ['inspect', fieldPath(`${name}.txt`), '--json', ...(policy ? ['--policy', policy] : [])];
  const printed = JSON.parse(spawnSync(BURNIN[0], [...BURNIN.slice(1), ...options], { encoding: 'utf8' }).stdout);
  const reply = await api.post('inspect', { report: fieldReport(name), policy });
  expect([reply.status, reply.body.verdict, reply.body]).toEqual([200, verdict, printed]);
});

test('the read-only token may use it, and it leaves no trace', async () => {
  const api = await startApi({ environment: TOKENS });
  let changes = 0;
  api.store.events.on('change', () => changes++);
  const reply = await api.post('inspect', { report: fieldReport('healthy-ata') }, bearer(TOKENS.readonly_token));
  expect(reply).toMatchObject({ status: 200, body: { verdict: 'pass', serial: 'EX000001' } });
  expect([changes, (await api.get('audit', bearer(TOKENS.readonly_token))).body]).toEqual([0, []]);
});

test("text that is no report has no verdict, and a body that isn't right is refused", async () => {
  const api = await startApi();
  expect(await api.post('inspect', { report: '' })).toMatchObject({
    status: 200,
    body: { verdict: 'unknown', problem: expect.stringMatching(/empty/) },
  });
  for (const [body, field] of [
    [{}, 'report'],
    [{ report: { smartctl: {} } }, 'report'],
    [{ report: 'x', policy: 'old' }, 'policy'],
  ])
    expect(await api.post('inspect', body)).toMatchObject({ status: 400, body: { error: { fields: [{ field }] } } });
  expectError(await api.post('inspect', { report: 'x'.repeat(2 ** 20) }), 413, 'body_too_large');
});
