import { test } from 'vitest';
import { SHELF } from '../../src/simulator/demo-shelf.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { expectAlertsToOutliveAnOutage } from '../support/alert-outage.ts';
import { forThisTest } from './fixtures.ts';

test('an alert outlives dead receivers and a killed app', async () => {
  const host = await forThisTest(startSimulatedHost({ drives: [SHELF.pending] }));
  await expectAlertsToOutliveAnOutage(host.env, SHELF.pending.serial);
});
