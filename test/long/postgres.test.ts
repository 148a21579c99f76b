import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { expectProvenPass, repeatedSegments } from '../burnin/proof.ts';
import { FAST, SEGMENT, useRig } from '../burnin/rig.ts';
import { untilTemporalIs } from '../cli/checks.ts';
import { until } from '../support/until.ts';
import { createPostgresStack, SERVER_VERSION } from './postgres-stack.ts';

const env = { TEMPORAL_ADDRESS: '', TEMPORAL_NAMESPACE: 'drives' };
let stack;

beforeAll(async () => {
  stack = await createPostgresStack(env.TEMPORAL_NAMESPACE);
  env.TEMPORAL_ADDRESS = stack.address;
  await stack.postgres.start();
  await stack.runSchemaJob();
  await stack.server.start();
  await stack.runNamespaceJob();
});
afterAll(() => stack?.close());

describe(`Temporal ${SERVER_VERSION} on PostgreSQL`, () => {
  const rig = useRig(env);

  const untilListedAsPassed = ({ serial }) =>
    until(
      async () => (await rig.client().workflow.count(`DriveSerial = "${serial}" AND BurninState = "passed"`)).count,
    );

  test('a burn-in that starts as soon as the search attributes are registered passes, and is found by them', async () => {
    const drive = rig.add();
    await untilTemporalIs(rig.app, 'up');
    await drive.start(FAST);
    await expectProvenPass(drive);
    await untilListedAsPassed(drive);
    const { events } = await drive.workflow().fetchHistory();
    expect(events.flatMap((event) => event.workflowTaskFailedEventAttributes?.failure.message ?? [])).toEqual([]);
  });

  test('a scan passes while first the server, and then the database, is killed and restarted', async () => {
    const drive = rig.add();
    await drive.startHeld();

    await stack.server.kill();
    await untilTemporalIs(rig.app, 'down');
    drive.holdAt(6 * SEGMENT);
    drive.release();
    // Compose runs both jobs again at every "up".
    await stack.runSchemaJob();
    await stack.server.start();
    await stack.runNamespaceJob();
    await untilTemporalIs(rig.app, 'up');
    await drive.held();

    await stack.postgres.kill();
    drive.release();
    await untilTemporalIs(rig.app, 'down');
    await stack.postgres.start();
    await untilTemporalIs(rig.app, 'up');

    await expectProvenPass(drive);
    expect(repeatedSegments(drive)).toEqual([]);
    expect(await drive.workflow().result()).toMatchObject({ state: 'passed' });
    await drive.alert('burnin_passed');
    await untilListedAsPassed(drive);
    expect(stack.server.isRunning()).toBe(true);
  });
});
