import { messageOf } from '../src/domain/format.ts';
import { disk } from './disk.ts';
import { history } from './history.ts';
import { hosts } from './hosts.ts';
import { modes } from './modes.ts';
import { print, Skipped } from './report.ts';
import { rescue } from './rescue.ts';
import { drives, jobs, memory } from './scale.ts';
import { shelf } from './shelf.ts';
import { tools } from './tools.ts';

const PARTS = { modes, tools, shelf, drives, jobs, memory, disk, hosts, history, rescue };

const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !(name in PARTS));
if (unknown.length > 0) {
  console.error(`There is no part ${unknown.join(', ')}. The parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

for (const [name, part] of Object.entries(PARTS)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(`\n${name}`);
  try {
    print(await part());
  } catch (error) {
    console.log(`  ${error instanceof Skipped ? 'Skipped' : 'Failed'}: ${messageOf(error)}`);
    if (!(error instanceof Skipped)) process.exitCode = 1;
  }
}
