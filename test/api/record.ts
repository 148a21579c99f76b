import { writeFileSync } from 'node:fs';
import { VERSION } from '../../src/process/package.ts';
import { newFixturePath } from '../support/recording.ts';
import { serveApi } from './harness.ts';

const { url, stop } = await serveApi({ version: VERSION });
const document = await (await fetch(`${url}/openapi.json`)).json();
await stop();
const file = newFixturePath('openapi', '.json');
writeFileSync(file, `${JSON.stringify(document, null, 1)}\n`);
console.log(`Recorded ${file}.`);
