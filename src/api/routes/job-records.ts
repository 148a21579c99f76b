import { createRoute } from '@hono/zod-openapi';
import { mapfileOfRescue } from '../../domain/rescue/overview.ts';
import { surfaceSchema } from '../../domain/scan/map.ts';
import { mapfileOf } from '../../domain/scan/mapfile.ts';
import { peersOf } from '../../domain/scan/peers.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { download, errors, json, text, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { findJob, jobParams } from '../lookup.ts';
import { logLineSchema, sampleSchema } from '../schemas/job.ts';
import { querySchema, wholeNumber } from '../schemas/query.ts';
import { rescueOf } from '../views/rescue.ts';

const record = { method: 'get' as const, tags: ['Burn-ins'], request: { params: jobParams } };

const log = createRoute({
  ...record,
  path: `${V1}/burnin/{id}/log`,
  operationId: 'getJobLog',
  summary: "Get a job's tool output",
  responses: { 200: text('Each line begins with its time.'), ...errors(404) },
});

const logLines = createRoute({
  ...record,
  path: `${V1}/burnin/{id}/log-lines`,
  operationId: 'getJobLogLines',
  summary: "Get the new lines of a job's log",
  request: {
    params: jobParams,
    query: querySchema({ after: wholeNumber(0).default(0).describe('The last `line` that you have.') }),
  },
  responses: { 200: json(logLineSchema.array(), 'Oldest first.'), ...errors(400, 404) },
});

const samples = createRoute({
  ...record,
  path: `${V1}/burnin/{id}/samples`,
  operationId: 'getJobSamples',
  summary: "Get the drive's temperature over a job",
  responses: { 200: json(sampleSchema.array(), 'Oldest first.'), ...errors(404) },
});

const surface = createRoute({
  ...record,
  path: `${V1}/burnin/{id}/surface`,
  operationId: 'getJobSurface',
  summary: "Get a job's surface map",
  description: "The segments and the peers are those of one scan. The bad blocks and slow reads are the whole job's.",
  request: {
    params: jobParams,
    query: querySchema({
      stage: wholeNumber(0).optional().describe("The scan's index in `stages`. The newest scan, unless given."),
    }),
  },
  responses: { 200: json(surfaceSchema, 'Offsets and lengths are in bytes.'), ...errors(400, 404) },
});

const mapfile = createRoute({
  ...record,
  path: `${V1}/burnin/{id}/mapfile`,
  operationId: 'getJobMapfile',
  summary: "Get a job's surface map as a GNU ddrescue mapfile",
  description: "A rescue's is that of its copy, which ddrescue can continue from.",
  responses: { 200: text('`+` is verified, `-` is bad, and `?` is not fully tested.'), ...errors(404) },
});

export function jobRecordRoutes(app: App, { store }: ApiDependencies): void {
  const idOf = ({ id }: { id: string }) => findJob(store, id).id;
  app.openapi(log, (c) => {
    const lines = store.logs.read(idOf(c.req.valid('param')));
    return c.text(lines.map(({ created_at, text }) => `${created_at} ${text}\n`).join(''), 200);
  });
  app.openapi(logLines, (c) => c.json(store.logs.read(idOf(c.req.valid('param')), c.req.valid('query').after), 200));
  app.openapi(samples, (c) => c.json(store.samples.read(idOf(c.req.valid('param'))), 200));
  app.openapi(surface, (c) => {
    const id = idOf(c.req.valid('param'));
    const { stage } = c.req.valid('query');
    return c.json({ ...store.surface.map(id, stage), peers: peersOf(store.surface.peerSpeeds(id, stage)) }, 200);
  });
  app.openapi(mapfile, (c) => {
    const job = findJob(store, c.req.valid('param').id);
    const rescue = rescueOf(store, job.id);
    if (rescue) return c.text(mapfileOfRescue(job.id, rescue), 200, download(`rescue-${job.id}.map`));
    const map = { segments: store.surface.segmentsOfAllScans(job.id), bad_blocks: store.surface.badBlocks(job.id) };
    return c.text(mapfileOf(job, map), 200, download(`burnin-${job.id}.map`));
  });
}
