import { printBanner } from '../app/banner.ts';
import { configFrom, logFormat, readVariables, type Variables } from '../process/config.ts';
import { runUntilStopped } from '../process/lifetime.ts';
import { captureConsole, createLog } from '../process/log.ts';
import { explain } from './shared/exit.ts';

async function run(variables: Variables): Promise<void> {
  const config = configFrom(variables);
  const { log_level, log_format } = config.settings;
  const log = createLog(log_level, process.stdout, log_format);
  if (log_format === 'json') captureConsole(log);
  await runUntilStopped(log, async () => {
    // Loaded late, so that a bad setting is reported at once.
    const { startApp } = await import('../app/app.ts');
    const app = await startApp({ config, log });
    printBanner(app);
    return app;
  });
}

export async function serve(): Promise<void> {
  if (logFormat() === 'text') return run(readVariables());
  // What stops a start is said at every log level, as it is in text.
  const log = createLog('info', process.stdout, 'json');
  try {
    await run(readVariables((text) => log.warn(text)));
  } catch (error) {
    log.fatal(explain(error));
    process.exit(1);
  }
}
