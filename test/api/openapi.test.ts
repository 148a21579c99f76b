import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { breakingChanges } from './breaking-changes.ts';
import { startApi } from './support.ts';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const recorded = (name) => JSON.parse(read(`../fixtures/openapi/${name}`));
const RELEASES = readdirSync(new URL('../fixtures/openapi', import.meta.url));

const listParameters = (document) => document.paths['/api/v1/burnin'].get.parameters;
const startBody = (document) =>
  document.paths['/api/v1/burnin/start'].post.requestBody.content['application/json'].schema;
const named = (document, name) => document.components.schemas[name];

function afterEdit(edit) {
  const released = recorded('0.1.0.json');
  const next = structuredClone(released);
  edit(next);
  return breakingChanges(released, next);
}

test.each(RELEASES)("today's document breaks nothing that %s promises", async (name) => {
  const { get } = await startApi();
  expect(breakingChanges(recorded(name), (await get('/openapi.json')).body)).toEqual([]);
});

test('a job can be null in a drive, but not by itself', async () => {
  const { body } = await (await startApi()).get('/openapi.json');
  expect(named(body, 'Job').type).toBe('object');
  expect(named(body, 'Drive').properties.job.anyOf).toEqual([{ $ref: '#/components/schemas/Job' }, { type: 'null' }]);
});

test('every route but the pages is in the document and in docs/api.md', async () => {
  const { get, app } = await startApi();
  const { paths } = (await get('/openapi.json')).body;
  const manual = read('../../docs/api.md');
  const routes = app.routes.filter(({ method, path }) => method !== 'ALL' && /^\/(api|sse|ws)\//.test(path));
  expect(routes.length).toBeGreaterThan(0);
  for (const { method, path } of routes) {
    const template = path.replace(':id', '{id}');
    expect(paths[template]?.[method.toLowerCase()], `${method} ${path}`).toBeDefined();
    expect(manual).toContain(`\`${method} ${template.replace('/api/v1/', '')}\``);
  }
});

test.each([
  ['GET /api/v1/stats was removed', (next) => delete next.paths['/api/v1/stats']],
  ['parameters: before was removed', (next) => listParameters(next).pop()],
  ['kind is newly required', (next) => Object.assign(listParameters(next)[0], { required: true })],
  ['200[].job: serial was removed', (next) => delete named(next, 'Job').properties.serial],
  ['state: queued is no longer a value', (next) => named(next, 'Job').properties.state.enum.shift()],
  ['id: string is a new type', (next) => Object.assign(named(next, 'Job').properties.id, { type: 'string' })],
  ['Alert: event_id was removed', (next) => delete named(next, 'Alert').properties.event_id],
  ['body: policy was removed', (next) => delete startBody(next).properties.policy],
  ['body: operator is newly required', (next) => startBody(next).required.push('operator')],
  ['drive_ids: maxItems is tighter', (next) => Object.assign(startBody(next).properties.drive_ids, { maxItems: 9 })],
  ['the default changed', (next) => Object.assign(startBody(next).properties.erase_existing_data, { default: true })],
  [
    'a body is newly required',
    (next) => Object.assign(next.paths['/api/v1/burnin/cancel-all'].post.requestBody, { required: true }),
  ],
])('the check sees "%s"', (finding, edit) => {
  expect(afterEdit(edit)).toContainEqual(expect.stringContaining(finding));
});

test('the check allows additions', () => {
  const found = afterEdit((next) => {
    next.paths['/api/v1/racks'] = next.paths['/api/v1/stats'];
    listParameters(next).push({ name: 'rack', in: 'query', schema: { type: 'string' } });
    named(next, 'Job').properties.colour = { type: 'string' };
    named(next, 'Job').properties.state.enum.push('waiting');
    startBody(next).properties.drive_ids.maxItems = 512;
  });
  expect(found).toEqual([]);
});
