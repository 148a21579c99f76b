export interface Limits {
  /** Ends the attempt early, as when the app stops. */
  signal?: AbortSignal;
  seconds?: number;
}

/** Holds its own timer: in `AbortSignal.any`, Node 20 can collect an `AbortSignal.timeout` before it fires. */
export function timeLimit(seconds: number, outer?: AbortSignal) {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), seconds * 1000);
  return {
    signal: outer ? AbortSignal.any([controller.signal, outer]) : controller.signal,
    clear: () => clearTimeout(timer),
  };
}
