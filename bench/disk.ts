import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { jobSchema } from '../src/domain/job/job.ts';
import { until } from '../test/support/until.ts';
import { type Figure, round, secondsFor } from './report.ts';
import { withShelf } from './simulated-shelf.ts';

// By then the heartbeats have slowed down, as they have for all but the first minutes of a week.
const SETTLE_SECONDS = 120;
// Four heartbeats of each job, and about one segment.
const WATCH_SECONDS = 720;
const DAY_SECONDS = 86_400;

/** At real speed, as what is written follows the segments too. */
const writesWith = (count: number, most: number): Promise<Figure[]> =>
  withShelf({ count, timeScale: 1 }, async (app, serials) => {
    await app.scan(serials);
    await sleep(SETTLE_SECONDS * 1000);
    const before = app.bytesWritten();
    await sleep(WATCH_SECONDS * 1000);
    const [own = 0, temporal = 0] = app
      .bytesWritten()
      .map((bytes, index) => ((bytes - (before[index] ?? 0)) / 1e9) * (DAY_SECONDS / WATCH_SECONDS));

    await app.kill();
    const starting = await secondsFor(() => app.start());
    const etas = async () =>
      z
        .array(jobSchema)
        .parse(await app.http.read('burnin'))
        .map(({ eta_at }) => eta_at);
    const stale = new Set(await etas());
    const allGoOn = async () => (await etas()).every((eta) => !stale.has(eta));
    const seconds = starting + (await secondsFor(() => until(allGoOn, { timeout: 600_000, interval: 500 })));
    const beside = `the app ${round(own)}, Temporal ${round(temporal)}`;
    return [
      { name: `Disk writes, ${count} drives`, value: own + temporal, unit: 'GB a day', most, beside },
      { name: `After a kill, until all ${count} go on`, value: seconds, unit: 's', most: 120 },
    ];
  });

/** What the app and the embedded Temporal write to the data folder's disk while drives are scanned. */
export const disk = async (): Promise<Figure[]> => (await Promise.all([writesWith(4, 1.6), writesWith(60, 10)])).flat();
