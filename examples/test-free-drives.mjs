// Tests every free drive of every host with the plan `read_only`, which writes nothing and so needs no confirmation.
//
//   node test-free-drives.mjs
//
// It exits with 1 if a drive failed, and otherwise with 2 if one has no verdict. Ctrl-C leaves the tests running.
import { BurninClient, BurninError } from 'drive-burnin';

// Node's own code for an error is 1, which here would blame a drive.
process.on('uncaughtException', (error) => {
  console.error(error instanceof BurninError ? error.message : error);
  process.exit(2);
});

const client = new BurninClient();

/**
 * A start takes all of its drives or none, so each drive gets its own, and one refusal holds up no other.
 *
 * @param {import('drive-burnin').Drive} drive
 */
async function test({ id }) {
  try {
    const [started] = await client.start({ drive_ids: [id], plan: 'read_only', operator: 'test-free-drives' });
    if (!started) throw new Error(`The app made no job for ${id}.`);
    console.error(`${id}: started as job ${started.id}`);
    const { state, failure_reason, error_text } = await client.waitForJob(started.id, { intervalMs });
    return { id, state, why: [failure_reason, error_text].filter(Boolean).join(': ') };
  } catch (error) {
    if (!(error instanceof BurninError)) throw error;
    return { id, state: 'no verdict', why: error.message };
  }
}

const drives = await client.drives();
const free = drives.filter(({ present, availability }) => present && availability === 'free');
if (free.length === 0) console.log('No drive is free.');
// A rack has hundreds of drives, and their waits together ask at most ten times a second.
const intervalMs = Math.max(1000, 100 * free.length);

const results = await Promise.all(free.map(test));
for (const { id, state, why } of results) console.log(`${id}: ${state}${why && `. ${why}`}`);

if (results.some(({ state }) => state === 'failed')) process.exitCode = 1;
else if (results.some(({ state }) => state !== 'passed')) process.exitCode = 2;
