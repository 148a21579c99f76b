import { setTimeout } from 'node:timers/promises';
import { createRoute } from '@hono/zod-openapi';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { shared } from '../../host/shared-answer.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { json } from '../describe.ts';
import type { App } from '../hono.ts';
import { type Health, healthSchema } from '../schemas/status.ts';

const PROBE_TIMEOUT_MS = 2000;
const NO_ANSWER = { temporal: false, worker: false };

const get = createRoute({
  method: 'get',
  path: '/health',
  operationId: 'getHealth',
  tags: ['App'],
  summary: 'Get the state of the app, Temporal, the worker and the hosts',
  security: [],
  responses: { 200: json(healthSchema, 'The app can serve, whatever the state of the others.') },
});

const upOrDown = (isUp: boolean) => (isUp ? 'up' : 'down');

export function healthRoutes(app: App, { probe, hosts }: ApiDependencies): void {
  const ask = shared(() =>
    Promise.race([probe().catch(() => NO_ANSWER), setTimeout(PROBE_TIMEOUT_MS, NO_ANSWER, { ref: false })]),
  );
  app.openapi(get, async (c) => {
    const { temporal, worker } = await ask(0);
    const { state } = hosts.require(DEFAULT_HOST).status();
    const hostsUp = hosts.inUse().every((host) => host.status().state === 'up');
    const health: Health = {
      status: temporal && worker && hostsUp ? 'ok' : 'degraded',
      app: 'up',
      temporal: upOrDown(temporal),
      worker: upOrDown(worker),
      host: state,
    };
    return c.json(health, 200);
  });
}
