import { z } from 'zod';
import { MAX_NAME_LENGTH } from '../../domain/job/start.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from './constants.ts';

const withoutBlanks = (query: unknown) =>
  Object.fromEntries(Object.entries(query ?? {}).filter(([, value]) => value !== ''));

/** An empty parameter, as in `?state=&limit=`, is one that wasn't given. */
export function querySchema<Shape extends z.ZodRawShape>(shape: Shape) {
  // The router handles a preprocessed object, but its types don't.
  return z.preprocess(withoutBlanks, z.object(shape)) as z.ZodType as z.ZodObject<Shape>;
}

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER) {
  const error = `expected a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ' up'}`;
  return z.coerce.number({ error }).int(error).min(min, error).max(max, error);
}

/** The generator would call it a string. */
export const trueOrFalse = (byDefault: boolean) =>
  z.stringbool({ error: 'expected true or false' }).default(byDefault).meta({ type: 'boolean', default: byDefault });

export const nameSchema = z.string().max(MAX_NAME_LENGTH);

export const hostFilter = { host_id: nameSchema.optional().describe("Only this host's.") };

export const driveFilter = {
  drive_id: nameSchema.optional().describe("Only this drive's. It can be named by its id, serial or device name."),
};

export const paging = {
  limit: wholeNumber(1, MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE),
  before: wholeNumber(1).optional().describe('For the next page: the `id` of the last item of this one.'),
};
