import { expect, test, vi } from 'vitest';
import { FIRST_RESCUE_CHECKPOINT } from '../../src/domain/rescue/checkpoint.ts';
import { firstMap, withStates } from '../../src/domain/rescue/map.ts';
import { rescueCheckpointFact, rescueTermsFact } from '../../src/store/facts.ts';
import { addJob, startApi } from './support.ts';

const SIZE = 2 ** 30;
const TERMS = { sector_bytes: 512, retries: 1, fill: 'zeros', continues: false, target: null, image: null };

test("a rescue's map is read once for each step, however often it is asked for", async () => {
  const { store, get } = await startApi();
  const { id } = addJob(store, 'SOURCE', { kind: 'rescue', stages: ['rescue'], size_bytes: SIZE });
  const untried = firstMap(SIZE, 512, {});
  store.facts.set(id, rescueTermsFact, TERMS);
  store.facts.set(id, rescueCheckpointFact, FIRST_RESCUE_CHECKPOINT);
  store.rescueMaps.save(id, untried);
  const read = vi.spyOn(store.rescueMaps, 'read');
  const rescued = async () => (await get(`rescue/${id}/map`)).body.bytes.rescued;

  expect([await rescued(), await rescued()]).toEqual([0, 0]);
  store.rescueMaps.save(id, withStates(untried, [{ from: 0, to: 4096, state: 'rescued' }]), untried);
  store.facts.set(id, rescueCheckpointFact, { ...FIRST_RESCUE_CHECKPOINT, launch: 1 });
  expect([await rescued(), await rescued()]).toEqual([4096, 4096]);
  expect(read).toHaveBeenCalledTimes(2);

  expect((await get(`rescue/${addJob(store, 'OTHER').id}/map`)).status).toBe(404);
});
