import { Client, Connection, defaultGrpcRetryOptions, makeGrpcRetryInterceptor } from '@temporalio/client';
import type { Target } from './target.ts';

const LONGEST_RETRY_DELAY_MS = 1000;

/** Connects on first use, so the app runs while the server is away, and gives up on a call within two seconds. */
export function createClient(target: Target, namespace: string) {
  const retries = defaultGrpcRetryOptions({ maxAttempts: 4, maxIntervalMs: () => LONGEST_RETRY_DELAY_MS });
  let isClosed = false;
  const connection = Connection.lazy({
    ...target,
    interceptors: [
      makeGrpcRetryInterceptor({
        ...retries,
        retryableDecider: (attempt, status) => !isClosed && retries.retryableDecider(attempt, status),
      }),
    ],
    // gRPC's own delay between attempts to connect grows to two minutes.
    channelArgs: { 'grpc.initial_reconnect_backoff_ms': 250, 'grpc.max_reconnect_backoff_ms': 1000 },
  });
  return {
    client: new Client({ connection, namespace }),
    connection,
    close(): void {
      isClosed = true;
      // A retry that is already waiting would throw from its timer if it found the channel closed.
      setTimeout(() => void connection.close(), 2 * LONGEST_RETRY_DELAY_MS).unref();
    },
  };
}
