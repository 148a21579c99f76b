import { NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import type { WorkflowStatus } from '../domain/job/workflow-contract.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { sleepUnlessStopped } from '../process/alarm.ts';
import { withoutRepeats } from '../process/log.ts';
import { StartupError } from '../process/startup-error.ts';
import { workflowBundlePath } from './bundle.ts';
import { liveStatusCodec } from './live-status.ts';
import { installRuntime } from './runtime.ts';
import type { Target } from './target.ts';

const TUNING = {
  // In effect no limit, so that a cancel or an alert never waits behind stages that run for days. A slot is only a
  // count, and the app bounds the long work itself: one stage a drive.
  maxConcurrentActivityTaskExecutions: 1_000_000,
  maxConcurrentActivityTaskPolls: 4,
  // The activities choose when to heartbeat, and each is to be seen soon.
  maxHeartbeatThrottleInterval: '5s',
  defaultHeartbeatThrottleInterval: '5s',
  // A workflow sleeps for hours between short tasks, so replaying its few events is cheaper than keeping it.
  maxCachedWorkflows: 16,
  maxConcurrentWorkflowTaskExecutions: 8,
  maxConcurrentWorkflowTaskPolls: 4,
  // After a crash, tasks wait this long for the worker that is gone.
  stickyQueueScheduleToStartTimeout: '3s',
  shutdownForceTime: '10s',
} satisfies Partial<WorkerOptions>;

const RETRY_AFTER_MS = 1000;

interface WorkerDependencies {
  target: Target;
  settings: Settings;
  activities: object;
  /** `claim` throws while the task queue is another app's. */
  tenancy: { workerName: string; claim(): Promise<void> };
  statusOf(runId: string): WorkflowStatus | undefined;
  isTemporalUp(): boolean;
  log: Logger;
}

/** Runs a worker as soon as Temporal answers, and a new one if it ever fails. */
export async function startWorker(dependencies: WorkerDependencies) {
  const { target, settings, activities, tenancy, statusOf, isTemporalUp, log } = dependencies;
  installRuntime(log);
  const codePath = await workflowBundlePath();
  const stopping = new AbortController();
  const complain = withoutRepeats((text) => log.error(text));
  let worker: Worker | undefined;

  async function runOne(onRunning: () => void): Promise<void> {
    await tenancy.claim();
    const connection = await NativeConnection.connect({
      ...target,
      grpcCompression: { codec: settings.temporal_address ? 'gzip' : 'none' },
    });
    try {
      worker = await Worker.create({
        ...TUNING,
        connection,
        namespace: settings.temporal_namespace,
        taskQueue: settings.temporal_task_queue,
        identity: tenancy.workerName,
        dataConverter: { payloadCodecs: [liveStatusCodec(statusOf)] },
        workflowBundle: { codePath },
        activities,
      });
      const running = worker.run();
      if (stopping.signal.aborted) worker.shutdown();
      onRunning();
      await running;
    } finally {
      await connection.close();
    }
  }

  async function supervise(onTried: () => void): Promise<void> {
    while (!stopping.signal.aborted) {
      if (isTemporalUp()) {
        await runOne(onTried).catch((error) => {
          if (error instanceof StartupError) complain(`${error.message} Until then this app runs no job.`);
          else if (!stopping.signal.aborted) complain(`The worker failed and is started again: ${messageOf(error)}`);
        });
      }
      onTried();
      await sleepUnlessStopped(RETRY_AFTER_MS, stopping.signal);
    }
  }

  let supervising: Promise<void>;
  await new Promise<void>((tried) => {
    supervising = supervise(tried);
  });
  const isRunning = () => worker?.getState() === 'RUNNING';

  return {
    isRunning,
    /** Activities let go of their jobs, which is not a cancel. */
    async stop(): Promise<void> {
      stopping.abort();
      if (isRunning()) worker?.shutdown();
      await supervising;
    },
  };
}
