import { test } from 'vitest';
import { startSimulatedHost } from '../../src/demo/host.ts';
import { SHELF } from '../../src/demo/shelf.ts';
import { expectAlertsToOutliveAnOutage } from '../support/alert-outage.ts';
import { forThisTest } from './fixtures.ts';

test('an alert outlives dead receivers and a killed app', { timeout: 360_000 }, async () => {
  const host = await forThisTest(startSimulatedHost({ drives: [SHELF.pending] }));
  await expectAlertsToOutliveAnOutage(host.env, SHELF.pending.serial);
});
