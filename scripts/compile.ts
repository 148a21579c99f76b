import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { inPackage } from '../src/process/package.ts';

/** Types are checked by `npm run lint`, not at every install. */
function emit(project: string, dist: string): void {
  const options = ['--project', inPackage(project), '--noCheck', '--outDir', dist];
  execFileSync(inPackage('node_modules/.bin/tsc'), options, { stdio: 'inherit' });
}

/** The app's code and the host's scripts. */
export function compileTo(dist: string): void {
  emit('tsconfig.json', dist);
  chmodSync(join(dist, 'cli/main.js'), 0o755);
  cpSync(inPackage('src/host/scripts'), join(dist, 'host/scripts'), { recursive: true });
}

/** Only of what the library's two entries reach. */
export const declareTypesIn = (dist: string): void => emit('tsconfig.library.json', dist);
