import { printBanner } from './banner.ts';
import { configFrom, readVariables } from './config.ts';
import { createLog } from './log.ts';
import { runUntilStopped } from './process-life.ts';

export async function serve(): Promise<void> {
  const config = configFrom(readVariables());
  const log = createLog(config.settings.log_level);
  await runUntilStopped(log, async () => {
    // Loaded late, so that a bad setting is reported at once.
    const { startApp } = await import('./app.ts');
    const app = await startApp({ config, log });
    printBanner(app);
    return app;
  });
}
