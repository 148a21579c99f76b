import { pino } from 'pino';
import { createClient } from '../../src/temporal/client.ts';
import { registerSearchAttributes } from '../../src/temporal/search-attributes.ts';
import { startSharedTemporal } from '../support/shared-temporal.ts';
import { until } from '../support/until.ts';

/** One Temporal for all runs. Its second namespace is as good as an empty server. */
export async function startTemporalWithTwoNamespaces() {
  const shared = await startSharedTemporal();
  const other = createClient({ address: shared.envFor('').TEMPORAL_ADDRESS }, 'other');
  const workflowExecutionRetentionPeriod = { seconds: 86_400 };
  await other.connection.workflowService.registerNamespace({ namespace: 'other', workflowExecutionRetentionPeriod });
  await until(() => registerSearchAttributes(other.connection, 'other', pino({ level: 'silent' })).then(() => true));
  return {
    envFor: shared.envFor,
    clients: { default: shared.client, other: other.client },
    async close(): Promise<void> {
      other.close();
      await shared.close();
    },
  };
}
export type Temporal = Awaited<ReturnType<typeof startTemporalWithTwoNamespaces>>;
