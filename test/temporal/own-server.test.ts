import { execFile } from 'node:child_process';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { HOST_ATTRIBUTE, SEARCH_ATTRIBUTES } from '../../src/domain/job/workflow-contract.ts';
import { inPackage } from '../../src/process/package.ts';
import { expectWorkerToWork, untilTemporalIs } from '../cli/checks.ts';
import { startTestApp } from '../support/app.ts';
import { testFolder } from '../support/folder.ts';
import { separateTemporal, temporalCliPath } from '../support/temporal.ts';
import { until } from '../support/until.ts';
import { certificateFor, startTlsGateway } from './tls-gateway.ts';

// One app and one server go through these in order.
let app;
let server;
beforeAll(async () => {
  server = await separateTemporal();
  app = await startTestApp({
    TEMPORAL_ADDRESS: server.address,
    TEMPORAL_NAMESPACE: 'drives',
    TEMPORAL_TASK_QUEUE: 'rack-2',
  });
});
afterAll(async () => {
  await app?.close();
  await server?.close();
});

async function runComposeNamespaceJob(more = {}) {
  const folder = testFolder();
  symlinkSync(await temporalCliPath(), join(folder, 'temporal'));
  const env = { ...app.variables, PATH: `${folder}:${process.env.PATH}`, HOME: folder, ...more };
  return promisify(execFile)('sh', [inPackage('temporal/namespace.sh')], { env });
}

test('before the server is up, the app answers and says what is wrong', async () => {
  expect(await app.http.read('/health')).toMatchObject({
    status: 'degraded',
    app: 'up',
    temporal: 'down',
    worker: 'down',
  });
  expect(await app.http.read('burnin')).toEqual([]);
  await until(() => app.output().includes(`Temporal at ${server.address} can't be reached`));
  expect(existsSync(join(app.dataDir, 'temporal.db'))).toBe(false);
});

test("Compose's namespace job gives up on a server that stays away", async () => {
  await expect(runComposeNamespaceJob({ TRIES: '1' })).rejects.toThrow('Could not make the namespace drives');
});

test('a missing namespace is named, with the command that makes it', async () => {
  await server.start();
  await until(() => app.output().includes('operator namespace create --namespace drives'));
});

test("once Compose's job has made it, the app registers its search attributes and works", async () => {
  await runComposeNamespaceJob();
  expect((await runComposeNamespaceJob()).stdout).toBe('The namespace drives is ready.\n');
  await untilTemporalIs(app, 'up');
  const { operatorService } = app.inside().client.connection;
  const { customAttributes } = await operatorService.listSearchAttributes({ namespace: 'drives' });
  expect(Object.keys(customAttributes).sort()).toEqual([...Object.values(SEARCH_ATTRIBUTES), HOST_ATTRIBUTE].sort());
  await expectWorkerToWork(app);
});

test('it goes on after the server restarts', async () => {
  await server.stop();
  await untilTemporalIs(app, 'down');
  await server.start();
  await untilTemporalIs(app, 'up');
  await expectWorkerToWork(app);
});

test("the client, the worker and burnin temporal use the SDK's TLS and API key variables", async () => {
  const [ours, theirs] = [await certificateFor('burnin.test'), await certificateFor('temporal.test')];
  const gateway = await startTlsGateway({
    address: server.address,
    server: theirs,
    clientCert: ours.cert,
    apiKey: 'hunter2',
  });
  onTestFinished(gateway.close);
  const authority = join(testFolder(), 'ca.pem');
  writeFileSync(authority, theirs.cert);
  const variables = {
    TEMPORAL_ADDRESS: gateway.address,
    TEMPORAL_API_KEY: 'hunter2',
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: authority,
    TEMPORAL_TLS_CLIENT_CERT_DATA: ours.cert,
    TEMPORAL_TLS_CLIENT_KEY_DATA: ours.key,
  };

  await app.stop();
  await app.start({ ...variables, TEMPORAL_API_KEY: 'hunter3' });
  await until(() => app.output().includes('refused the app (wrong key). Check TEMPORAL_API_KEY'));

  await app.stop();
  await app.start(variables);
  await untilTemporalIs(app, 'up');
  await expectWorkerToWork(app);
  expect((await app.burnin(['temporal', 'workflow', 'list'], variables)).stdout).toContain('dailyReport');
  expect(app.output() + JSON.stringify(await app.http.read('settings'))).not.toContain('hunter');
  await app.stop();
});
