import type { HttpBindings } from '@hono/node-server';
import type { OpenAPIHono } from '@hono/zod-openapi';
import type { Role } from './schemas/status.ts';

export type Env = { Bindings: HttpBindings; Variables: { role: Role } };
export type App = OpenAPIHono<Env>;
