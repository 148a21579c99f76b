import { z } from 'zod';
import { logLineSchema } from '../src/api/schemas/job.ts';
import { driveSchema } from '../src/domain/drive/drive.ts';
import type { SurfaceMode } from '../src/domain/job/job.ts';
import { PATTERNS, planScan } from '../src/domain/scan/plan.ts';
import { quote } from '../src/host/shell.ts';
import { until } from '../test/support/until.ts';
import { startBenchApp } from './app.ts';
import { connectAsRoot, givenDrives } from './host.ts';
import { type Figure, percentile, round, secondsFor } from './report.ts';

/** Bare badblocks runs on the first drive while the thorough scan runs on the second. The fast scan follows it there. */
export async function modes(): Promise<Figure[]> {
  const { login, serials } = givenDrives('BENCH_SERIALS', 2);
  const [app, host] = await Promise.all([startBenchApp(login), connectAsRoot(login)]);

  async function scan(serial: string, mode: SurfaceMode) {
    let id = 0;
    const seconds = await secondsFor(async () => {
      id = (await app.scan([serial], mode))[0]?.id ?? 0;
      const { state, error_text } = await app.ended(id);
      if (state !== 'passed') throw new Error(`The ${mode} scan ended as ${state}. ${error_text}`);
    });
    const lines = z.array(logLineSchema).parse(await app.http.read(`burnin/${id}/log-lines`));
    const ends = lines
      .filter(({ text }) => /segment \d+ of \d+: done/.test(text))
      .map(({ created_at }) => Date.parse(created_at) / 1000);
    return {
      seconds,
      period: percentile(
        ends.slice(1).map((end, index) => end - (ends[index] ?? 0)),
        0.5,
      ),
    };
  }

  try {
    const read = (serial = '') => until(async () => driveSchema.parse(await app.http.read(`drives/${serial}`)));
    const [first, second] = await Promise.all([read(serials[0]), read(serials[1])]);
    if (first.availability !== 'free') throw new Error(`${first.serial}: ${first.availability_reason}`);
    if (first.id === second.id || first.size_bytes !== second.size_bytes)
      throw new Error('Name two drives of the same size and speed.');

    const device = quote(`/dev/${first.devname}`);
    const bareRun = `[ "$(lsblk -dno SERIAL ${device})" = ${quote(first.serial)} ] && badblocks -w -b 4096 ${device}`;
    const [bare, thorough] = await Promise.all([secondsFor(() => host.run(bareRun)), scan(second.id, 'thorough')]);
    const fast = await scan(second.id, 'fast');

    // What a segment takes beyond its share of the bare run is time in which the drive stood idle.
    const share = bare / PATTERNS.length / planScan(first.size_bytes, 'thorough').segments.length;
    const against = (seconds: number, baseline: number) => `${round(seconds)} s against ${round(baseline)} s`;
    return [
      {
        name: 'Thorough, against bare badblocks',
        value: thorough.seconds / bare,
        unit: 'times',
        most: 1.08,
        beside: against(thorough.seconds, bare),
      },
      {
        name: 'Fast, against bare badblocks',
        value: fast.seconds / bare,
        unit: 'times',
        most: 0.32,
        beside: against(fast.seconds, bare),
      },
      {
        name: 'Idle between segments, thorough (median)',
        value: thorough.period - share,
        unit: 's',
        most: 2,
        beside: against(thorough.period, share),
      },
      {
        name: 'Idle between segments, fast (median)',
        value: fast.period - share / 2,
        unit: 's',
        most: 2,
        beside: against(fast.period, share / 2),
      },
    ];
  } finally {
    host.close();
    await app.close();
  }
}
