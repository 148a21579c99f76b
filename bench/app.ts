import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { type Job, jobSchema } from '../src/domain/job/job.ts';
import type { Variables } from '../src/process/config.ts';
import { inPackage } from '../src/process/package.ts';
import { spawnTestApp } from '../test/support/app.ts';
import { until } from '../test/support/until.ts';
import { percentile, secondsFor } from './report.ts';

const TICKS_PER_SECOND = 100;
const WAIT = { timeout: Number.POSITIVE_INFINITY, interval: 500 };

/** The built app with its default poll, as users run it, in a folder of its own. */
export async function startBenchApp(env: Variables) {
  const program = [process.execPath, inPackage('dist/cli/main.js')];
  const app = await spawnTestApp({ POLL_INTERVAL_SECONDS: '', MAX_PARALLEL_BURNINS: '60', ...env }, { program });
  const pids = () => [app.pid(), app.temporalPid()];
  const sum = (read: (pid: number) => number) => pids().reduce((total, pid) => total + read(pid), 0);

  const cpuSeconds = () =>
    sum((pid) => {
      const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? [];
      return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
    });
  /** Resident memory of the app and Temporal together. */
  const megabytes = () =>
    sum((pid) => (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6);

  return {
    ...app,
    megabytes,
    /** By the app and by Temporal, as the kernel counts what goes to a disk. */
    bytesWritten: () =>
      pids().map((pid) => Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))?.[1])),
    /** The drives must be free: this never gives `erase_existing_data`. */
    async scan(serials: string[], surface_mode = 'thorough'): Promise<Job[]> {
      const request = {
        drive_ids: serials,
        confirm_serials: serials,
        run_short: false,
        run_long: false,
        surface_mode,
        operator: 'bench',
      };
      const { status, body } = await app.http.post('burnin/start', request);
      if (status !== 202) throw new Error(body.error.message);
      return z.array(jobSchema).parse(body.jobs);
    },
    ended: (id: number): Promise<Job> =>
      until(async () => {
        const job = jobSchema.parse(await app.http.read(`burnin/${id}`));
        return job.finished_at !== null && job;
      }, WAIT),
    /** Over this many seconds, with `GET drives` asked twice a second. */
    async load(seconds: number) {
      const [cpuBefore, began] = [cpuSeconds(), performance.now()];
      const replies: number[] = [];
      const memory: number[] = [];
      while (performance.now() - began < seconds * 1000) {
        replies.push(1000 * (await secondsFor(() => app.http.read('drives'))));
        memory.push(megabytes());
        await sleep(500);
      }
      const cores = (cpuSeconds() - cpuBefore) / ((performance.now() - began) / 1000);
      return { cores, p95: percentile(replies, 0.95), memory };
    },
    async close(): Promise<void> {
      await app.http.post('burnin/cancel-all').catch(() => {});
      await app.close();
    },
  };
}
