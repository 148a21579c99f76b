import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { inPackage } from '../src/process/package.ts';

/** The app's code and the host's scripts. Types are checked by `npm run lint`, not at every install. */
export function compileTo(dist: string): void {
  const options = ['--project', inPackage(''), '--noCheck', '--outDir', dist];
  execFileSync(inPackage('node_modules/.bin/tsc'), options, { stdio: 'inherit' });
  chmodSync(join(dist, 'cli/main.js'), 0o755);
  cpSync(inPackage('src/host/scripts'), join(dist, 'host/scripts'), { recursive: true });
}
