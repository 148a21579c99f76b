import { setTimeout as sleep } from 'node:timers/promises';
import { type Connection, isGrpcServiceError } from '@temporalio/client';
import type { Logger } from 'pino';
import { HOST_ATTRIBUTE, SEARCH_ATTRIBUTES } from '../domain/job/workflow-contract.ts';

const KEYWORD = 2;
/** INVALID_ARGUMENT (no room for more), PERMISSION_DENIED and UNIMPLEMENTED: asking again won't help. */
const REFUSALS = [3, 7, 12];
/** Each service of the server rereads its namespaces every 2 s. Until then, a task that sets a new attribute fails. */
const KNOWN_AFTER_MS = 3000;

/** A server that won't let the app do this, as Temporal Cloud won't, may well have them already. */
export async function registerSearchAttributes(connection: Connection, namespace: string, log: Logger): Promise<void> {
  const needed = Object.values(SEARCH_ATTRIBUTES);
  try {
    const { customAttributes } = await connection.operatorService.listSearchAttributes({ namespace });
    const missing = [...needed, HOST_ATTRIBUTE].filter((name) => !(name in customAttributes));
    if (missing.length === 0) return;
    const searchAttributes = Object.fromEntries(missing.map((name) => [name, KEYWORD]));
    await connection.operatorService.addSearchAttributes({ namespace, searchAttributes });
    await sleep(KNOWN_AFTER_MS, undefined, { ref: false });
  } catch (error) {
    if (!isGrpcServiceError(error) || !REFUSALS.includes(error.code)) throw error;
    log.warn(
      `Temporal refused the search attributes (${error.details}). Burn-ins need ${needed.join(', ')} as Keywords in the namespace ${namespace}, and use ${HOST_ATTRIBUTE} if it is there: add any that are missing.`,
    );
  }
}
