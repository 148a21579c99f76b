/** An app that starts sends this before it has a worker. Whoever answers is another app on its task queue. */
export async function rollCall(): Promise<void> {}
