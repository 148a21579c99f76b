const UPPER_LIMITS = ['maximum', 'maxLength', 'maxItems'];
const LOWER_LIMITS = ['minimum', 'minLength', 'minItems'];

/** One schema, with its references followed and its `anyOf` and `allOf` merged. */
function flatten(document, schema = {}) {
  if (schema.$ref) return flatten(document, document.components.schemas[schema.$ref.split('/').at(-1)]);
  const parts = [schema, ...(schema.anyOf ?? schema.allOf ?? []).map((part) => flatten(document, part))];
  const all = (key) => parts.flatMap((part) => part[key] ?? []);
  const properties = Object.assign({}, ...all('properties'));
  return {
    ...Object.assign({}, ...parts),
    type: all('type'),
    enum: all('enum'),
    required: all('required'),
    properties,
  };
}

const missing = (from, values) => values.filter((value) => !from.includes(value));

/** What in the OpenAPI document `next` would break a client that was written for `released`. */
export function breakingChanges(released, next) {
  const found = [];

  function compareSchemas(where, isInput, releasedSchema, nextSchema) {
    const [was, is] = [flatten(released, releasedSchema), flatten(next, nextSchema)];
    const report = (values, what) => found.push(...values.map((value) => `${where}: ${value} ${what}`));
    if (is.enum.length > 0) report(missing(is.enum, was.enum), 'is no longer a value');
    if (isInput) {
      report(missing(is.type, was.type), 'is no longer accepted');
      report(missing(was.required, is.required), 'is newly required');
      const tighter = [
        ...UPPER_LIMITS.filter((limit) => is[limit] < (was[limit] ?? Number.POSITIVE_INFINITY)),
        ...LOWER_LIMITS.filter((limit) => is[limit] > (was[limit] ?? Number.NEGATIVE_INFINITY)),
      ];
      report(tighter, 'is tighter');
      if (JSON.stringify(was.default) !== JSON.stringify(is.default)) report(['the default'], 'changed');
    } else {
      report(missing(was.type, is.type), 'is a new type');
      report(missing(is.required, was.required), 'is no longer always there');
    }
    if (was.items && is.items) compareSchemas(`${where}[]`, isInput, was.items, is.items);
    for (const [name, property] of Object.entries(was.properties)) {
      if (is.properties[name]) compareSchemas(`${where}.${name}`, isInput, property, is.properties[name]);
      else report([name], 'was removed');
    }
  }

  function compareContent(where, isInput, was, is) {
    if (!is) return found.push(`${where} was removed`);
    for (const [mediaType, { schema }] of Object.entries(was.content ?? {})) {
      if (is.content?.[mediaType]) compareSchemas(where, isInput, schema, is.content[mediaType].schema);
      else found.push(`${where}: ${mediaType} was removed`);
    }
  }

  const parametersOf = ({ parameters = [] }) => ({
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  });

  function compareOperations(route, was, is) {
    if (!is) return found.push(`${route} was removed`);
    if (was.operationId !== is.operationId) found.push(`${route}: its operationId changed`);
    compareSchemas(`${route} parameters`, true, parametersOf(was), parametersOf(is));
    if (is.requestBody?.required && !was.requestBody?.required) found.push(`${route}: a body is newly required`);
    if (was.requestBody) compareContent(`${route} body`, true, was.requestBody, is.requestBody);
    for (const [status, response] of Object.entries(was.responses)) {
      compareContent(`${route} ${status}`, false, response, is.responses[status]);
    }
  }

  for (const [path, methods] of Object.entries(released.paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      compareOperations(`${method.toUpperCase()} ${path}`, operation, next.paths[path]?.[method]);
    }
  }
  // The events' data is named here and in no route.
  for (const [name, schema] of Object.entries(released.components.schemas)) {
    compareSchemas(name, false, schema, next.components.schemas[name]);
  }
  return found;
}
