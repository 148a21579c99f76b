import { NativeConnection, Worker } from '@temporalio/worker';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { burnInInputSchema, stagesOf } from '../../src/domain/job/start.ts';
import { SIGNALS } from '../../src/domain/job/workflow-contract.ts';
import { workflowBundlePath } from '../../src/temporal/bundle.ts';
import { installRuntime } from '../../src/temporal/runtime.ts';
import { startSharedTemporal } from '../support/shared-temporal.ts';
import { until } from '../support/until.ts';

const INPUT = { drive_id: 'BIG', confirm_serial: 'BIG' };
/** Of 14 days, in which the host goes away, and the drive gets too hot, every other day. Time itself adds no event. */
const STATES = Array.from({ length: 7 }, () => ['interrupted', 'running', 'paused', 'running']).flat();

/** Activities that tell the workflow what the dispatcher would. */
function standIns(signal: (name: string, ...values: unknown[]) => Promise<void>) {
  const status = { job_id: 1, drive_id: 'BIG', serial: 'BIG', model: '24 TB', state: 'queued', percent: 0 };
  const passes = async () => null;
  let hasSlot = false;
  return {
    admit: async () => ({
      status,
      stages: stagesOf(burnInInputSchema.parse(INPUT)).map(({ stage_name }) => stage_name),
      memo: { drive_burnin_app: 'test' },
    }),
    async takeSlot() {
      if (hasSlot) return true;
      hasSlot = true;
      await signal(SIGNALS.wake);
      return false;
    },
    precheck: passes,
    shortSelfTest: passes,
    longSelfTest: passes,
    async surfaceScan() {
      for (const state of STATES) await signal(SIGNALS.progress, { ...status, state });
      return null;
    },
    finalCheck: passes,
    finish: async (_, outcome) => ({ ...status, ...outcome }),
  };
}

test('a burn-in with 7 outages and 7 pauses for heat stays under 300 history events', async () => {
  installRuntime(pino({ level: 'silent' }));
  const { client, envFor, close } = await startSharedTemporal();
  onTestFinished(close);
  const connection = await NativeConnection.connect({ address: envFor('burnin').TEMPORAL_ADDRESS });
  onTestFinished(() => connection.close());

  const options = { workflowId: 'burnin-BIG', taskQueue: 'burnin', args: [INPUT] };
  const handle = client.workflow.getHandle(options.workflowId);
  const history = async () => (await handle.fetchHistory()).events ?? [];
  const isAnswered = async () =>
    (await history()).findLast(
      (event) => event.workflowTaskCompletedEventAttributes || event.workflowExecutionSignaledEventAttributes,
    )?.workflowTaskCompletedEventAttributes;
  const worker = await Worker.create({
    connection,
    taskQueue: options.taskQueue,
    workflowBundle: { codePath: await workflowBundlePath() },
    activities: standIns(async (name, ...values) => {
      await handle.signal(name, ...values);
      // Hours lie between two signals, so each costs a workflow task of its own.
      await until(isAnswered, { interval: 10 });
    }),
  });
  expect(await worker.runUntil(client.workflow.execute('burnIn', options))).toMatchObject({ state: 'passed' });

  const events = await history();
  console.info(`${events.length} events`);
  expect(events.filter((event) => event.workflowExecutionSignaledEventAttributes)).toHaveLength(STATES.length + 1);
  expect(events.length).toBeLessThan(300);
});
