import { MAX_DRIVES_PER_START } from '../src/domain/job/plan-limits.ts';
import { until } from '../test/support/until.ts';
import { type Figure, ratio, round, secondsFor } from './report.ts';
import { withShelf } from './simulated-shelf.ts';

const DRIVES_A_HOST = 60;
// By then the heartbeats have slowed down.
const SETTLE_SECONDS = 120;
// Two heartbeats of each job.
const WATCH_SECONDS = 360;
const DAY_SECONDS = 86_400;
const WAIT = { timeout: 30 * 60_000, interval: 250 };

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Reads the stream as an open dashboard does. */
async function openDashboard(url: string) {
  const closing = new AbortController();
  const { body } = await fetch(`${url}/sse/drives?changes=true`, { signal: closing.signal });
  let bytes = 0;
  const counter = new WritableStream<Uint8Array>({
    write(chunk) {
      bytes += chunk.length;
    },
  });
  body?.pipeTo(counter).catch(() => {});
  return { bytes: () => bytes, close: () => closing.abort() };
}

const measure = (hostCount: number) =>
  withShelf({ count: DRIVES_A_HOST, hostCount }, async (app, serials, hosts) => {
    const writers = () => sum(hosts.map((host) => host.runningSteps().length));
    const allWrite = () =>
      hosts.every(({ drives }) => drives.every(({ record }) => record.some(({ kind }) => kind === 'write')));
    const start = await secondsFor(async () => {
      for (let from = 0; from < serials.length; from += MAX_DRIVES_PER_START)
        await app.scan(serials.slice(from, from + MAX_DRIVES_PER_START));
      await until(allWrite, WAIT);
    });

    const dashboard = await openDashboard(app.url);
    await app.load(SETTLE_SECONDS);
    const [written, streamed, own] = [sum(app.bytesWritten()), dashboard.bytes(), process.cpuUsage()];
    const { cores, p95, memory } = await app.load(WATCH_SECONDS);
    const gigabytes = ((sum(app.bytesWritten()) - written) / 1e9) * (DAY_SECONDS / WATCH_SECONDS);
    const kilobytes = (dashboard.bytes() - streamed) / 1e3 / WATCH_SECONDS;
    const simulators = sum(Object.values(process.cpuUsage(own))) / 1e6 / WATCH_SECONDS;
    const running = (await app.http.read('burnin?state=running&limit=1000')).length;
    if (running !== serials.length) throw new Error(`Only ${running} of ${serials.length} jobs were running.`);
    const wholeList = JSON.stringify(await app.http.read('drives')).length / 1e3;

    const stop = await secondsFor(() =>
      app.http.post('burnin/cancel-all').then(() => until(() => writers() === 0, WAIT)),
    );
    dashboard.close();
    return { start, cores, p95, megabytes: Math.max(...memory), gigabytes, kilobytes, wholeList, simulators, stop };
  });

/** Ten simulated hosts against one, with every drive under test. */
export async function hosts(): Promise<Figure[]> {
  const [one, ten] = [await measure(1), await measure(10)];
  return [
    { name: 'Until all 600 write', value: ten.start, unit: 's' },
    { name: 'App and Temporal, peak memory', value: ten.megabytes, unit: 'MB', most: 1500 },
    { name: 'App and Temporal, processor', value: ten.cores, unit: 'cores', most: 1 },
    { name: 'GET drives, p95', value: ten.p95, unit: 'ms', most: 250 },
    ratio('Processor, 600 against 60 drives', one.cores, ten.cores, 'cores', 10),
    ratio('Peak memory, 600 against 60 drives', one.megabytes, ten.megabytes, 'MB', 10),
    ratio('Disk writes, 600 against 60 drives', one.gigabytes, ten.gigabytes, 'GB a day', 10),
    {
      name: 'The stream of changes',
      value: ten.kilobytes,
      unit: 'kB/s',
      beside: `the whole list is ${round(ten.wholeList)} kB`,
    },
    { name: 'From cancel-all until no writer is left', value: ten.stop, unit: 's', most: 120 },
    { name: 'Apart: the simulators and this benchmark', value: ten.simulators, unit: 'cores' },
  ];
}
