import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { serveStatic } from '@hono/node-server/serve-static';
import type { Context } from 'hono';
import { compress } from 'hono/compress';
import type { ApiDependencies } from '../dependencies.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';

const PAGES = [
  '/',
  '/history',
  '/audit',
  '/stats',
  '/inspect',
  '/settings',
  '/api',
  '/jobs/:id',
  '/history/:id/print',
  '/drives/:id',
];
// An asset's name has the hash of its content in it.
const CACHE_FOR_GOOD = 'private, max-age=31536000, immutable';

export function pageRoutes(app: App, { pagesDir }: ApiDependencies): void {
  app.on('GET', PAGES, async (c) => {
    const page = await readFile(join(pagesDir, 'index.html'), 'utf8').catch(() => {
      throw new ApiError(
        503,
        'pages_not_built',
        'The dashboard has not been built. Run "npm run build", and start the app again.',
      );
    });
    return c.html(page, 200, { 'Cache-Control': 'no-cache' });
  });

  if (existsSync(pagesDir)) {
    const onFound = (_path: string, c: Context) => c.header('Cache-Control', CACHE_FOR_GOOD);
    app.get('/assets/*', compress(), serveStatic({ root: pagesDir, onFound }));
  }
}
