import { type Alarm, createAlarm } from '../process/alarm.ts';

/** Lets one activity attempt work on a job at a time. Temporal may start a retry while the attempt before it still runs. */
export function createAttempts() {
  const latest = new Map<number, { stop: AbortController; alarm: Alarm; over: Promise<unknown> }>();
  const idle = async (jobId: number): Promise<void> => void (await latest.get(jobId)?.over);
  const interrupt = (jobId: number): void => latest.get(jobId)?.stop.abort();

  return {
    idle,
    interrupt,
    isAtWork: (jobId: number): boolean => latest.has(jobId),
    /** Cuts its wait for the next turn short. */
    wake: (jobId: number): void => latest.get(jobId)?.alarm.ring(),
    async interruptAll(): Promise<void> {
      for (const jobId of latest.keys()) interrupt(jobId);
      await Promise.all([...latest.keys()].map(idle));
    },
    /** Tells the attempt before it to leave, and waits until it has. */
    run<Result>(
      jobId: number,
      cancelled: AbortSignal,
      work: (leave: AbortSignal, alarm: Alarm) => Promise<Result>,
    ): Promise<Result> {
      interrupt(jobId);
      const [stop, alarm] = [new AbortController(), createAlarm()];
      cancelled.addEventListener('abort', () => stop.abort(cancelled.reason), { once: true });
      const result = idle(jobId).then(() => work(stop.signal, alarm));
      const over = result.catch(() => {}).finally(() => latest.get(jobId)?.stop === stop && latest.delete(jobId));
      latest.set(jobId, { stop, alarm, over });
      return result;
    },
  };
}
export type Attempts = ReturnType<typeof createAttempts>;
