import { ApplicationFailure } from '@temporalio/common';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { Worker } from '@temporalio/worker';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import type { StageName } from '../../src/domain/job/job.ts';
import { expectedSeconds, type Workload } from '../../src/domain/job/progress.ts';
import { burnInInputSchema, stagesOf } from '../../src/domain/job/start.ts';
import type { JobState } from '../../src/domain/job/states.ts';
import { progressMarkOf, SEARCH_ATTRIBUTES, SIGNALS } from '../../src/domain/job/workflow-contract.ts';
import { workflowBundlePath } from '../../src/temporal/bundle.ts';
import { installRuntime } from '../../src/temporal/runtime.ts';
import { timeSkippingOptions } from '../support/temporal.ts';
import { until } from '../support/until.ts';

const KEYWORD = 2;
const TURN_HOURS = 2;
const INPUT = { drive_id: 'BIG', confirm_serial: 'BIG' };
const STAGES = stagesOf(burnInInputSchema.parse(INPUT));
const DRIVE: Workload = { size_bytes: 24e12, surface_mode: 'thorough', self_test_minutes: { short: 2, long: 2250 } };

const hoursOf = (stages: StageName[]) => stages.reduce((sum, stage) => sum + expectedSeconds(stage, DRIVE) / 3600, 0);

/** Every other day the host goes away, the drive gets too hot, and the app is started again. */
const TROUBLE_EVERY_HOURS = 48;
const TROUBLE: Record<number, JobState | 'restart'> = { 10: 'interrupted', 20: 'paused', 30: 'restart' };

/** Activities that take as long as the real ones, and tell the workflow what the dispatcher would. */
function standIns(signal: (name: string, ...values: unknown[]) => Promise<void>) {
  const status = { job_id: 1, drive_id: 'BIG', serial: 'BIG', model: '24 TB', state: 'queued' as JobState, percent: 0 };
  let hours = 0;
  let told = '';
  let hasSlot = false;

  // A heartbeat can't be skipped over, so a stage waits between its retries. Neither adds to the history.
  const stage = (name: StageName) => async () => {
    const trouble = TROUBLE[hours % TROUBLE_EVERY_HOURS];
    status.state = trouble && trouble !== 'restart' ? trouble : 'running';
    status.percent = Math.min(100, (100 * hours) / hoursOf(STAGES));
    if (trouble === 'restart' || told !== progressMarkOf(status))
      await signal(SIGNALS.progress, { ...status, stage_name: name });
    told = progressMarkOf(status);
    if (hours >= hoursOf(STAGES.slice(0, STAGES.indexOf(name) + 1))) return null;
    hours += TURN_HOURS;
    throw ApplicationFailure.create({ message: 'Still at work', nextRetryDelay: `${TURN_HOURS} hours` });
  };

  return {
    admit: async () => ({ status, stages: STAGES, refused: false }),
    async takeSlot() {
      if (hasSlot) return true;
      hasSlot = true;
      await signal(SIGNALS.wake);
      return false;
    },
    precheck: stage('precheck'),
    shortSelfTest: stage('short_smart'),
    longSelfTest: stage('long_smart'),
    surfaceScan: stage('surface_validate'),
    finalCheck: stage('final_check'),
    finish: async (_, outcome) => ({ ...status, ...outcome }),
  };
}

test('a 14-day burn-in of a 24 TB drive stays under 500 history events', async () => {
  installRuntime(pino({ level: 'silent' }));
  const temporal = await TestWorkflowEnvironment.createTimeSkipping(await timeSkippingOptions());
  onTestFinished(() => temporal.teardown());
  const { client, connection, nativeConnection } = temporal;
  const searchAttributes = Object.fromEntries(Object.values(SEARCH_ATTRIBUTES).map((name) => [name, KEYWORD]));
  await connection.operatorService.addSearchAttributes({ namespace: 'default', searchAttributes });

  const options = { workflowId: 'burnin-BIG', taskQueue: 'burnin', args: [INPUT] };
  const handle = client.workflow.getHandle(options.workflowId);
  const history = async () => (await handle.fetchHistory()).events ?? [];
  const isAnswered = async () =>
    (await history()).findLast(
      (event) => event.workflowTaskCompletedEventAttributes || event.workflowExecutionSignaledEventAttributes,
    )?.workflowTaskCompletedEventAttributes;
  let signals = 0;
  const worker = await Worker.create({
    connection: nativeConnection,
    taskQueue: options.taskQueue,
    workflowBundle: { codePath: await workflowBundlePath() },
    activities: standIns(async (name, ...values) => {
      signals++;
      await handle.signal(name, ...values);
      // Hours lie between two signals, so each costs a workflow task of its own.
      await until(isAnswered, { interval: 10 });
    }),
  });
  expect(await worker.runUntil(client.workflow.execute('burnIn', options))).toMatchObject({ state: 'passed' });

  const events = await history();
  const days = (Number(events.at(-1)?.eventTime?.seconds) - Number(events[0].eventTime?.seconds)) / 86_400;
  console.info(`${events.length} events in ${days.toFixed(1)} days, with ${signals} signals`);
  expect(days).toBeGreaterThanOrEqual(14);
  expect(events.filter((event) => event.workflowExecutionSignaledEventAttributes)).toHaveLength(signals);
  expect(events.length).toBeLessThan(500);
});
