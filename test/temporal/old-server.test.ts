import { readFileSync } from 'node:fs';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { StartupError } from '../../src/process/startup-error.ts';
import { createClient } from '../../src/temporal/client.ts';
import { OLDEST_SERVER } from '../../src/temporal/oldest-server.ts';
import { watchTemporal } from '../../src/temporal/watch.ts';
import { expectWorkerToWork, untilTemporalIs } from '../cli/checks.ts';
import { startTestApp } from '../support/app.ts';
import { separateTemporal } from '../support/temporal.ts';
import { until } from '../support/until.ts';
import { createVersionGateway } from './version-gateway.ts';

let server;
beforeAll(async () => {
  server = await separateTemporal();
  await server.start();
});
afterAll(() => server?.close());

async function gatewayGiving(version) {
  const gateway = await createVersionGateway(server.address, version);
  onTestFinished(gateway.close);
  return gateway;
}

const refusalOf = ({ address, version }) =>
  `Temporal at ${address} is version ${version}, and the app needs ${OLDEST_SERVER} or later. Upgrade it`;

async function watchThrough(gateway) {
  await gateway.open();
  const { connection, close } = createClient({ address: gateway.address }, 'default');
  onTestFinished(close);
  // With `restart` it waits longer for the first answer, so a busy machine doesn't make that a late one.
  const restart = async () => {};
  const watch = await watchTemporal({ connection, namespace: 'default', restart, log: pino({ level: 'silent' }) });
  onTestFinished(watch.stop);
  return watch;
}

test.each(['1.24.3', '1.9.0', '0.31.0'])('a server of version %s fails the start', async (version) => {
  const gateway = await gatewayGiving(version);
  const error = await watchThrough(gateway).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StartupError);
  expect(error.message).toContain(refusalOf(gateway));
  expect(gateway.calls).toEqual(['GetSystemInfo']);
});

test.each([OLDEST_SERVER, '1.100.0', '2.0.0', '', '1.2.0-cloud.7', null])(
  'one that gives %j is used',
  async (version) => {
    const watch = await watchThrough(await gatewayGiving(version));
    await expect.poll(watch.isUp).toBe(true);
  },
);

test('an old server that answers only later gets no worker, until it is upgraded', async () => {
  const gateway = await gatewayGiving('1.24.3');
  const app = await startTestApp({ TEMPORAL_ADDRESS: gateway.address });
  onTestFinished(app.close);
  await gateway.open();
  await until(() => app.output().includes(refusalOf(gateway)));
  await until(() => gateway.calls.filter((name) => name === 'GetSystemInfo').length > 4);
  expect(await app.http.read('/health')).toMatchObject({ temporal: 'down', worker: 'down' });
  expect(gateway.calls.filter((name) => name.startsWith('Poll'))).toEqual([]);

  gateway.version = OLDEST_SERVER;
  await untilTemporalIs(app, 'up');
  await expectWorkerToWork(app);
});

test('the manual states the oldest server', () => {
  expect(readFileSync(inPackage('docs/deployment.md'), 'utf8')).toContain(`${OLDEST_SERVER} or later`);
});
