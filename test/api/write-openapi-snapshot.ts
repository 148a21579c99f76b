import { writeFileSync } from 'node:fs';
import { serveApi } from './harness.ts';

const { url, stop } = await serveApi({ version: 'snapshot' });
const document = await (await fetch(`${url}/openapi.json`)).json();
await stop();
writeFileSync(new URL('../fixtures/openapi.json', import.meta.url), `${JSON.stringify(document, null, 1)}\n`);
