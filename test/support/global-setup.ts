import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compileTo } from '../../scripts/compile.ts';
import { inPackage } from '../../src/process/package.ts';
import { BUILT_BUNDLE, workflowBundlePath } from '../../src/temporal/bundle.ts';
import { temporalCliPath } from './temporal.ts';

/** What every test would otherwise repeat, or do against its own deadline: the download, the bundle and the build. */
export default async function setup() {
  process.env.TEMPORAL_CLI_PATH = await temporalCliPath();
  const bundle = await workflowBundlePath();
  // Inside node_modules, where the build finds its packages and leaves the checkout's own dist alone.
  const built = mkdtempSync(join(dirname(bundle), 'build-'));
  compileTo(join(built, 'dist'));
  cpSync(bundle, join(built, 'dist', basename(BUILT_BUNDLE)));
  cpSync(inPackage('package.json'), join(built, 'package.json'));
  process.env.TEST_BUILD = built;
  return () => rmSync(built, { recursive: true, force: true });
}
