import { compareCounters } from '../../domain/smart/counters.ts';
import { smartBeforeFact } from '../../store/facts.ts';
import type { Stage, StageContext } from '../stage.ts';

/** The supervisor has just judged a fresh reading. What is left is to record it beside the baseline. */
export function finalCheck({ store, job }: StageContext): Stage {
  return {
    readsLongLogs: true,
    async turn(_drive, report) {
      const rows = compareCounters(store.facts.get(job.id, smartBeforeFact) ?? null, report);
      const lines = rows.map(
        ({ label, before, after }) => `${label}: ${before ?? 'none'} before, ${after ?? 'none'} after.`,
      );
      store.logs.append(job.id, lines.join('\n'));
      return { is: 'passed' };
    },
  };
}
