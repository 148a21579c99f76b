import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { stagesOf } from '../src/domain/job/start.ts';
import { SHELF } from '../src/simulator/demo-shelf.ts';
import { now } from '../src/store/sql.ts';
import { openStore } from '../src/store/store.ts';
import { type Figure, percentile, ratio, secondsFor } from './report.ts';
import { withShelf } from './simulated-shelf.ts';

const MINUTE_OF_SAMPLES = 120;
const PAGES = ['drives', 'burnin?limit=50', 'burnin?state=failed&limit=50', 'stats', '/metrics', 'burnin/export.csv'];

/** The load while this many drives are scanned, after a minute to settle. */
const loadWith = (count: number, seconds: number) =>
  withShelf({ count }, async (app, serials) => {
    await app.scan(serials);
    await app.load(60);
    return app.load(seconds);
  });

/** Ten times the running drives. */
export async function drives(): Promise<Figure[]> {
  const [few, many] = [await loadWith(6, 60), await loadWith(60, 60)];
  return [
    ratio('Processor, 60 against 6 drives', few.cores, many.cores, 'cores', 10),
    ratio('GET drives p95, 60 against 6 drives', few.p95, many.p95, 'ms', 10),
    ratio('Peak memory, 60 against 6 drives', Math.max(...few.memory), Math.max(...many.memory), 'MB', 10),
  ];
}

export async function memory(): Promise<Figure[]> {
  const samples = (await loadWith(60, 600)).memory;
  const [first, last] = [samples.slice(0, MINUTE_OF_SAMPLES), samples.slice(-MINUTE_OF_SAMPLES)];
  return [ratio('60 drives, tenth against first minute', percentile(first, 0.5), percentile(last, 0.5), 'MB', 1.1)];
}

function storeEndedJobs(path: string, serials: string[], count: number): void {
  const store = openStore(path);
  const stages = stagesOf({});
  store.transaction(() => {
    for (let index = 0; index < count; index++) {
      const serial = serials[index % serials.length] ?? '';
      const drive = {
        drive_id: serial,
        serial,
        devname: 'sda',
        model: SHELF.large.model,
        size_bytes: SHELF.large.size_bytes,
      };
      const names = { run_id: randomUUID(), workflow_id: `burnin-${serial}`, operator: 'bench' };
      const { id } = store.jobs.create({
        host_id: 'default',
        ...drive,
        ...names,
        kind: 'burnin',
        policy: 'new',
        surface_mode: 'thorough',
        stages,
      });
      const verdict =
        index % 7 === 0
          ? ({ state: 'failed', failure_reason: 'SURFACE VALIDATE' } as const)
          : ({ state: 'passed' } as const);
      store.jobs.update(id, { ...verdict, started_at: now(), finished_at: now() });
    }
  });
  store.close();
}

/** Ten times the stored jobs. */
export function jobs(): Promise<Figure[]> {
  return withShelf({ count: 60 }, async (app, serials) => {
    async function timePages(more: number): Promise<number[]> {
      await app.stop();
      storeEndedJobs(join(app.dataDir, 'app.db'), serials, more);
      await app.start();
      const medians: number[] = [];
      for (const page of PAGES) {
        const times: number[] = [];
        while (times.length < 21) times.push(1000 * (await secondsFor(() => app.http.read(page))));
        medians.push(percentile(times, 0.5));
      }
      return medians;
    }
    const [few, many] = [await timePages(1000), await timePages(9000)];
    return PAGES.map((page, index) => ratio(`GET ${page}`, few[index] ?? 0, many[index] ?? 0, 'ms', 10));
  });
}
