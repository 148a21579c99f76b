import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inPackage } from '../../src/process/package.ts';

/** One fresh build of the pages for all the files. */
export default function setup() {
  const pagesDir = mkdtempSync(join(tmpdir(), 'burnin-pages-'));
  const options = { cwd: inPackage(''), env: { ...process.env, NODE_ENV: 'production' } };
  execFileSync(inPackage('node_modules/.bin/vite'), ['build', '--outDir', pagesDir, '--logLevel', 'error'], options);
  process.env.TEST_PAGES = pagesDir;
  return () => rmSync(pagesDir, { recursive: true });
}
