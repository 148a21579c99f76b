// Reads a sector at each of 20 places from a drive's start to its end, and prints how long each took. It writes nothing.
//
//   node time-the-surface.mjs DRIVE
import { BurninClient, BurninError } from 'drive-burnin';

const PLACES = 20;

process.on('uncaughtException', (error) => {
  console.error(error instanceof BurninError ? error.message : error);
  process.exit(2);
});

const [name] = process.argv.slice(2);
if (!name) {
  console.error('Usage: node time-the-surface.mjs DRIVE');
  process.exit(2);
}

const client = new BurninClient();
const { id, model, size_bytes, sector_bytes } = await client.drive(name);
console.log(`${id}: ${model}`);

for (let place = 0; place < PLACES; place++) {
  const lba = Math.floor(((size_bytes / sector_bytes - 1) * place) / (PLACES - 1));
  try {
    const { milliseconds } = await client.command(id, { command: 'read_sectors', lba, operator: 'time-the-surface' });
    console.log(`sector ${lba}: ${milliseconds.toFixed(1)} ms`);
  } catch (error) {
    if (!(error instanceof BurninError && error.code === 'unreadable_sector')) throw error;
    console.log(`sector ${lba}: unreadable`);
    process.exitCode = 1;
  }
}
