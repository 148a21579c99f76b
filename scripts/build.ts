import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync } from 'node:fs';
import { build } from 'vite';
import { inPackage } from '../src/process/package.ts';
import { BUILT_BUNDLE, bundleWorkflows } from '../src/temporal/bundle.ts';

rmSync(inPackage('dist'), { recursive: true, force: true });
// Types are checked by `npm run lint`, not at every install.
execFileSync(inPackage('node_modules/.bin/tsc'), ['--project', inPackage(''), '--noCheck'], { stdio: 'inherit' });
chmodSync(inPackage('dist/cli/main.js'), 0o755);
cpSync(inPackage('src/host/scripts'), inPackage('dist/host/scripts'), { recursive: true });
await bundleWorkflows(BUILT_BUNDLE);
await build({ configFile: inPackage('vite.config.ts'), logLevel: 'warn' });
