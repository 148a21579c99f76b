import { until } from '../test/support/until.ts';
import { startBenchApp } from './app.ts';
import { connectAsRoot, givenDrives } from './host.ts';
import { type Figure, secondsFor } from './report.ts';

const WATCH_SECONDS = 120;
// Builtins only, so that counting adds next to nothing to the host's load.
const COUNT_WRITERS =
  'n=0; for f in /proc/[0-9]*/comm; do { read -r c <$f; } 2>/dev/null && [ "$c" = badblocks ] && n=$((n + 1)); done; echo $n';

/** A thorough scan on every drive at once, through one sshd. */
export async function shelf(): Promise<Figure[]> {
  const { login, serials } = givenDrives('BENCH_SHELF_SERIALS', 2);
  const [app, host] = await Promise.all([startBenchApp(login), connectAsRoot(login)]);
  const untilWriters = (count: number) =>
    until(async () => Number(await host.run(COUNT_WRITERS)) === count, { timeout: 30 * 60_000, interval: 3000 });
  try {
    await until(() => app.http.read(`drives/${serials.at(-1)}`));
    const start = await secondsFor(() => app.scan(serials).then(() => untilWriters(serials.length)));
    const { cores, p95, memory } = await app.load(WATCH_SECONDS);
    const stop = await secondsFor(() => app.http.post('burnin/cancel-all').then(() => untilWriters(0)));
    return [
      { name: `Until all ${serials.length} write`, value: start, unit: 's', most: 300 },
      { name: 'GET drives, p95', value: p95, unit: 'ms', most: 100 },
      { name: 'App and Temporal, peak memory', value: Math.max(...memory), unit: 'MB', most: 700 },
      { name: 'App and Temporal, processor', value: cores, unit: 'cores', most: 0.5 },
      { name: 'From cancel-all until no writer is left', value: stop, unit: 's', most: 60 },
    ];
  } finally {
    host.close();
    await app.close();
  }
}
