/** A wait that can be cut short. A ring while nobody waits cuts the next wait short. */
export function createAlarm() {
  let rung = false;
  let endWait: (() => void) | undefined;
  return {
    ring(): void {
      rung = true;
      endWait?.();
    },
    async wait(milliseconds: number, signal: AbortSignal): Promise<void> {
      if (!rung && !signal.aborted) {
        await new Promise<void>((resolve) => {
          const end = () => {
            clearTimeout(timer);
            signal.removeEventListener('abort', end);
            resolve();
          };
          const timer = setTimeout(end, milliseconds);
          signal.addEventListener('abort', end);
          endWait = end;
        });
      }
      rung = false;
    },
  };
}
export type Alarm = ReturnType<typeof createAlarm>;

/** Waits, but no longer than until the signal. */
export const sleepUnlessStopped = (milliseconds: number, signal: AbortSignal): Promise<void> =>
  createAlarm().wait(milliseconds, signal);
