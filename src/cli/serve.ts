import { printBanner } from '../app/banner.ts';
import { configFrom, readVariables } from '../process/config.ts';
import { runUntilStopped } from '../process/lifetime.ts';
import { createLog } from '../process/log.ts';

export async function serve(): Promise<void> {
  const config = configFrom(readVariables());
  const log = createLog(config.settings.log_level);
  await runUntilStopped(log, async () => {
    // Loaded late, so that a bad setting is reported at once.
    const { startApp } = await import('../app/app.ts');
    const app = await startApp({ config, log });
    printBanner(app);
    return app;
  });
}
