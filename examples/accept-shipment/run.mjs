// ERASES the drives that you name, and prints which to send back. To give a serial here is to confirm it.
//
//   node run.mjs [--plan NAME] SERIAL...
//
// Ctrl-C leaves the burn-ins running, and the same command takes the shipment up again.
import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Client } from '@temporalio/client';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';

const USAGE = 'Name the drives to erase: node run.mjs [--plan NAME] SERIAL...';

const { values, positionals } = readArguments();
const byUpperCase = new Map(positionals.map((serial) => [serial.toUpperCase(), serial]));
const serials = [...byUpperCase.values()];
if (serials.length === 0) quit(USAGE);

const { TEMPORAL_ADDRESS, TEMPORAL_PORT, TEMPORAL_NAMESPACE, TEMPORAL_TASK_QUEUE } = process.env;
const address = TEMPORAL_ADDRESS || `127.0.0.1:${TEMPORAL_PORT || 7233}`;
const namespace = TEMPORAL_NAMESPACE || 'default';

Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
const connection = await NativeConnection.connect({ address }).catch(() =>
  quit(`Temporal doesn't answer at ${address}. Run "burnin serve", or set TEMPORAL_PORT or TEMPORAL_ADDRESS.`),
);

// The same drives give the same id, so a second run joins the first and erases nothing anew. The task queue is the
// shipment's own too, so that it can't end unseen on another's worker.
const hash = createHash('sha256').update([...byUpperCase.keys()].sort().join());
const id = `shipment-${hash.digest('hex').slice(0, 12)}`;
const workflowsPath = fileURLToPath(new URL('workflows.mjs', import.meta.url));
const worker = await Worker.create({ connection, namespace, taskQueue: id, workflowsPath });
const shipment = await new Client({ connection, namespace }).workflow.start('acceptShipment', {
  workflowId: id,
  workflowIdConflictPolicy: 'USE_EXISTING',
  taskQueue: id,
  args: [{ serials, plan: values.plan, taskQueue: TEMPORAL_TASK_QUEUE || undefined }],
});
console.error(`Waiting for the workflow ${id}. The dashboard shows its drives.`);

console.log(JSON.stringify(await worker.runUntil(shipment.result()), null, 2));
await connection.close();

function readArguments() {
  try {
    return parseArgs({ options: { plan: { type: 'string' } }, allowPositionals: true });
  } catch {
    return quit(USAGE);
  }
}

/**
 * @param {string} message
 * @returns {never}
 */
function quit(message) {
  console.error(message);
  process.exit(2);
}
