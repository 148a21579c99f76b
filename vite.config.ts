import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const fromHere = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: fromHere('src/web'),
  build: {
    outDir: fromHere('dist/web'),
    emptyOutDir: true,
    // The API viewer is large, and is loaded only on its own page.
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
  },
});
