import type { SSEMessage } from 'hono/streaming';

export const MAX_UNSENT_ALERTS = 256;

/** What one client has yet to be sent. Only the newest update is kept, so a slow client costs no more with time. */
export function createMailbox() {
  let update: (() => SSEMessage) | undefined;
  let others: SSEMessage[] = [];
  let wake = () => {};
  let closed = false;

  const nextPut = () =>
    new Promise<void>((resolve) => {
      wake = resolve;
    });

  return {
    /** It is written only when its turn has come, and so can leave out what the client has by then. */
    putUpdate(write: () => SSEMessage): void {
      update = write;
      wake();
    },
    putAlert(data: string): void {
      others = [...others, { event: 'job-alert', data }].slice(-MAX_UNSENT_ALERTS);
      wake();
    },
    ping(): void {
      if (others.length === 0) others = [{ event: 'ping', data: '{}' }];
      wake();
    },
    close(): void {
      closed = true;
      wake();
    },
    async *messages(): AsyncGenerator<SSEMessage> {
      while (!closed) {
        const message = update?.() ?? others.shift();
        update = undefined;
        if (message) yield message;
        else await nextPut();
      }
    },
  };
}
export type Mailbox = ReturnType<typeof createMailbox>;
