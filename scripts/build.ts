import { rmSync } from 'node:fs';
import { build } from 'vite';
import { inPackage } from '../src/process/package.ts';
import { BUILT_BUNDLE, bundleWorkflows } from '../src/temporal/bundle.ts';
import { compileTo, declareTypesIn } from './compile.ts';

rmSync(inPackage('dist'), { recursive: true, force: true });
compileTo(inPackage('dist'));
declareTypesIn(inPackage('dist'));
await bundleWorkflows(BUILT_BUNDLE);
await build({ configFile: inPackage('vite.config.ts'), logLevel: 'warn' });
