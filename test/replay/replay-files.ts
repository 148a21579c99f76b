import { messageOf } from '../../src/domain/format.ts';
import { workflowBundlePath } from '../../src/temporal/bundle.ts';
import { readHistory, replay } from './histories.ts';

try {
  const files = process.argv.slice(2).map(readHistory);
  if (files.length === 0) throw new Error('Name the files: npm run replay -- history.json');
  for (const [path, result] of Object.entries(await replay({ codePath: await workflowBundlePath() }, files))) {
    console.log(`${path}: ${result}`);
    if (result !== 'replays') process.exitCode = 1;
  }
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 2;
}
