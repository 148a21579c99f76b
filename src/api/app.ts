import { OpenAPIHono } from '@hono/zod-openapi';
import { createAccess } from './access/access.ts';
import { limitBody, normalizeJsonBody } from './body.ts';
import type { ApiDependencies } from './dependencies.ts';
import { refuseInvalid, replyToErrors } from './errors.ts';
import type { Env } from './hono.ts';
import { acceptanceRoutes } from './routes/acceptance.ts';
import { auditRoutes } from './routes/audit.ts';
import { driveActionRoutes } from './routes/drive-actions.ts';
import { driveCommandRoutes } from './routes/drive-commands.ts';
import { driveHistoryRoutes } from './routes/drive-history.ts';
import { driveRoutes } from './routes/drives.ts';
import { eventRoutes } from './routes/events.ts';
import { healthRoutes } from './routes/health.ts';
import { hostRoutes } from './routes/hosts.ts';
import { inspectRoutes } from './routes/inspect.ts';
import { jobActionRoutes } from './routes/job-actions.ts';
import { jobRecordRoutes } from './routes/job-records.ts';
import { jobRoutes } from './routes/jobs.ts';
import { loginRoutes } from './routes/login.ts';
import { metricsRoutes } from './routes/metrics.ts';
import { openApiRoutes } from './routes/openapi.ts';
import { pageRoutes } from './routes/pages.ts';
import { planRoutes } from './routes/plans.ts';
import { rescueRoutes } from './routes/rescue.ts';
import { scheduleRoutes } from './routes/schedules.ts';
import { settingsRoutes } from './routes/settings.ts';
import { settingsTestRoutes } from './routes/settings-tests.ts';
import { statsRoutes } from './routes/stats.ts';
import { statusRoutes } from './routes/status.ts';
import { terminalRoutes } from './routes/terminal.ts';
import { updateRoutes } from './routes/updates.ts';

export function createApi(deps: ApiDependencies) {
  const app = new OpenAPIHono<Env>({ defaultHook: refuseInvalid });
  const access = createAccess(deps);
  replyToErrors(app, deps.log);
  app.use(...access.middleware, limitBody);
  app.use('/api/*', normalizeJsonBody);

  loginRoutes(app, access);
  const features = [
    driveRoutes,
    driveActionRoutes,
    driveCommandRoutes,
    driveHistoryRoutes,
    acceptanceRoutes,
    scheduleRoutes,
    planRoutes,
    jobRoutes,
    jobActionRoutes,
    jobRecordRoutes,
    rescueRoutes,
    inspectRoutes,
    auditRoutes,
    statsRoutes,
    hostRoutes,
    settingsRoutes,
    settingsTestRoutes,
    statusRoutes,
    updateRoutes,
    eventRoutes,
    terminalRoutes,
    healthRoutes,
    metricsRoutes,
    openApiRoutes,
    pageRoutes,
  ];
  for (const addRoutes of features) addRoutes(app, deps);

  /** `madeToken` is set when a login is needed and `ADMIN_TOKEN` isn't set. The caller prints it, and never logs it. */
  return { app, madeToken: access.madeToken };
}
export type Api = ReturnType<typeof createApi>;
