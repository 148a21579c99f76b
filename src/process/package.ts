import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** src/process and dist/process lie equally deep, so this holds for both. */
export const inPackage = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const RUNS_FROM_SOURCE = import.meta.url.endsWith('.ts');

export const VERSION: string = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')).version;
