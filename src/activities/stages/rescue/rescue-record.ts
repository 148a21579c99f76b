import { formatBytes } from '../../../domain/format.ts';
import type { RescueCheckpoint, RescueTerms } from '../../../domain/rescue/checkpoint.ts';
import { lengthOf, totalsOf } from '../../../domain/rescue/map.ts';
import type { Work } from '../../../domain/rescue/next-work.ts';
import { PHASES } from '../../../domain/rescue/phases.ts';
import type { RescueRuling } from '../../../domain/rescue/rules.ts';
import { isOpening, type Standing, workOf } from '../../../domain/rescue/task.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { endingFact, rescueCheckpointFact, rescueTermsFact } from '../../../store/facts.ts';
import type { StageContext, Working } from '../../stage.ts';

/** What the store holds of a rescue. The map can be long, so it is read once, and kept beside the store's. */
export function createRescueRecord({ store, job }: StageContext) {
  let standing: Standing = {
    terms: store.facts.get(job.id, rescueTermsFact) as RescueTerms,
    checkpoint: store.facts.get(job.id, rescueCheckpointFact) as RescueCheckpoint,
    map: store.rescueMaps.read(job.id),
  };
  let [work, totals] = [workOf(standing), totalsOf(standing.map)];

  function save(change: Partial<RescueCheckpoint>): void {
    const checkpoint = { ...standing.checkpoint, ...change };
    store.facts.set(job.id, rescueCheckpointFact, checkpoint);
    standing = { ...standing, checkpoint };
  }

  function apply({ checkpoint, map, note, outcome }: RescueRuling, output: string[]): void {
    const next = totalsOf(map);
    store.transaction(() => {
      store.rescueMaps.save(job.id, map, standing.map);
      store.jobs.update(job.id, next);
      if (note) store.logs.append(job.id, [...output, note].join('\n'));
      if (outcome) store.facts.set(job.id, endingFact, outcome);
      store.facts.set(job.id, rescueCheckpointFact, checkpoint);
    });
    standing = { ...standing, checkpoint, map };
    [work, totals] = [workOf(standing), next];
  }

  function titleOf({ cursor: { phase, pass } }: Work): string {
    if (isOpening(standing)) return 'Preparing the target';
    const { retries } = standing.terms;
    return `${PHASES[phase].title}${phase === 'retry' && retries > 1 ? `, pass ${pass} of ${retries}` : ''}`;
  }

  /** The percent includes what the running step has copied. How long errors will take, nobody can tell. */
  function working(position: StepReport['position']): Working {
    const { rescued_bytes, unread_bytes } = totals;
    const { bytes_per_second, cursor } = standing.checkpoint;
    const copied = ((position?.percent ?? 0) / 100) * lengthOf(work.ranges);
    const foreseeable = work.cursor.phase === 'forward' && bytes_per_second;
    return {
      is: 'working',
      text: `${titleOf(work)}: ${formatBytes(rescued_bytes)} safe, ${formatBytes(unread_bytes)} unread`,
      mark: [cursor.phase, cursor.pass, cursor.position, isOpening(standing)].join(' '),
      reached: 0,
      progress: {
        percent: (100 * (rescued_bytes + copied)) / (rescued_bytes + unread_bytes),
        seconds_left: foreseeable ? (unread_bytes - copied) / bytes_per_second : null,
        bytes_per_second,
      },
    };
  }

  return { standing: () => standing, work: () => work, save, apply, working };
}
