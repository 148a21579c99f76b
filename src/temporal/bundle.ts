import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { inPackage, RUNS_FROM_SOURCE } from '../process/package.ts';

export const BUILT_BUNDLE = inPackage('dist/workflow-bundle.js');

export async function bundleWorkflows(target: string): Promise<void> {
  const { code } = await bundleWorkflowCode({
    workflowsPath: inPackage('src/workflows/index.ts'),
    logger: new DefaultLogger('ERROR'),
    // The worker keeps the source map in memory several times over, so it holds lines only, and no sources.
    webpackConfigHook: (config) => ({
      ...config,
      context: inPackage(''),
      devtool: 'inline-nosources-cheap-module-source-map',
      output: { ...config.output, devtoolModuleFilenameTemplate: '[resource-path]' },
    }),
  });
  mkdirSync(dirname(target), { recursive: true });
  const partial = `${target}.${randomUUID()}`;
  writeFileSync(partial, code);
  renameSync(partial, target);
}

function hashOfSources(): string {
  const sources = ['src/workflows', 'src/domain'].flatMap((folder) =>
    readdirSync(inPackage(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), 'src/temporal/bundle.ts', 'package-lock.json']) {
    hash.update(readFileSync(inPackage(file)));
  }
  return hash.digest('hex').slice(0, 16);
}

/** The built bundle, so that webpack is never loaded. Run from source, one is made and kept until the source changes. */
export async function workflowBundlePath(): Promise<string> {
  if (!RUNS_FROM_SOURCE) return BUILT_BUNDLE;
  const cached = inPackage(`node_modules/.cache/drive-burnin/workflows-${hashOfSources()}.js`);
  if (!existsSync(cached)) await bundleWorkflows(cached);
  return cached;
}
