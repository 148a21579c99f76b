import { afterAll, test } from 'vitest';
import { play } from './play.ts';
import { scenarioOf } from './scenario.ts';
import { startTemporalWithTwoNamespaces } from './servers.ts';

const SEED_TIMEOUT_MS = 30 * 60_000;

function seedsIn(range: string): number[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (!(length > 0)) throw new Error(`CHAOS_SEEDS must be a seed or a range, such as 17 or 1-200, not "${range}".`);
  return Array.from({ length }, (_, index) => Number(first) + index);
}

const seeds = seedsIn(process.env.CHAOS_SEEDS ?? '1-3');
const temporal = await startTemporalWithTwoNamespaces();
const tally: Record<string, number> = {};
afterAll(async () => {
  await temporal.close();
  if (process.env.CHAOS_SEEDS) console.table(Object.fromEntries(Object.entries(tally).sort()));
});

test.concurrent.for(seeds)('seed %i breaks no promise', { timeout: SEED_TIMEOUT_MS }, async (seed, { expect }) => {
  const { violations, jobs, struck, waits, story } = await play(scenarioOf(seed), temporal);
  const endings = jobs.map(({ state, failure_reason }) => `job ${state} ${failure_reason ?? ''}`);
  const events = [...struck.map((fault) => `fault ${fault}`), ...waits.map((words) => `wait: ${words}`)];
  for (const key of [...events, ...endings]) tally[key] = (tally[key] ?? 0) + 1;
  const report = [...violations, `To run it again: CHAOS_SEEDS=${seed} npm run chaos`, story].join('\n');
  expect(violations, report).toEqual([]);
});
