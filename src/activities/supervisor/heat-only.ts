import type { HostDrive } from '../../domain/drive/block-device.ts';
import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { saysTooHot } from '../../domain/smart/health.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { HostError } from '../../host/host-error.ts';
import { waitAtMost } from '../../host/wait-at-most.ts';
import { locateTarget } from '../../jobs/locate.ts';
import { readSmart } from '../../jobs/read-smart.ts';
import { heatFact, smartAfterFact } from '../../store/facts.ts';
import type { Stage, StageContext, Turn } from '../stage.ts';
import { pauseForHeat } from './heat.ts';

// A failing drive can take minutes to answer. What it says by then serves at the next look.
const PATIENCE_MS = 2000;
const SERVES_MS = 5 * 60_000;

/** A rescue's look at SMART: it minds the heat of both drives, and nothing else that they say, or fail to, stops it. */
export function createHeatOnly(context: StageContext, stage: Stage): (source: HostDrive) => Promise<Turn | undefined> {
  const { store, settings, job } = context;
  const latest = new Map<string, { report: SmartReport; at: number }>();

  async function read(who: string, drive: HostDrive | undefined): Promise<void> {
    try {
      const report = drive && (await readSmart(context, drive, { wake: true })).report;
      if (report) latest.set(who, { report, at: performance.now() });
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
    }
  }

  const excess = (report: SmartReport) =>
    saysTooHot(report)
      ? Number.MAX_VALUE
      : (report.temperature_c ?? -Number.MAX_VALUE) - temperatureLimits(report, settings.current()).critical;

  return async (source) => {
    const readings = [read('The source', source), read('The target', await locateTarget(context, job))];
    await waitAtMost(PATIENCE_MS, Promise.all(readings));
    context.assertCurrent();
    for (const [who, { at }] of latest) if (performance.now() - at > SERVES_MS) latest.delete(who);

    const ofSource = latest.get('The source')?.report;
    if (ofSource) store.facts.set(job.id, smartAfterFact, ofSource);
    if (ofSource?.temperature_c != null) store.samples.add(job.id, ofSource.temperature_c);
    const [hottest] = [...latest].sort(([, a], [, b]) => excess(b.report) - excess(a.report));
    if (hottest) return pauseForHeat(context, stage, source, hottest[1].report, hottest[0]);
    const heat = store.facts.get(job.id, heatFact);
    if (heat) store.facts.set(job.id, heatFact, { ...heat, paused: false });
    return undefined;
  };
}
