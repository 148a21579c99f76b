import { defaultPayloadConverter, type Payload, type PayloadCodec } from '@temporalio/common';
import { LIVE_KEY, type LiveStatus, type WorkflowStatus } from '../domain/job/workflow-contract.ts';

const MARK = Buffer.from(`{"${LIVE_KEY}":`);

/**
 * A query can't read the store, and to tell a workflow each new percent would fill its timeline with signals. So the
 * `status` query names its job, and the worker puts in the latest on the answer's way out. No history holds an answer.
 */
export function liveStatusCodec(statusOf: (runId: string) => WorkflowStatus | undefined): PayloadCodec {
  function renew(payload: Payload): Payload {
    if (!payload.data || !MARK.equals(payload.data.subarray(0, MARK.length))) return payload;
    const { [LIVE_KEY]: runId, ...known } = defaultPayloadConverter.fromPayload<LiveStatus>(payload);
    return defaultPayloadConverter.toPayload(statusOf(runId) ?? known);
  }
  return { encode: async (payloads) => payloads.map(renew), decode: async (payloads) => payloads };
}
