import { z } from 'zod';
import { messageOf } from '../../../domain/format.ts';
import { type Plan, planNameSchema, planSchema } from '../../../domain/job/plan.ts';
import { inputName, readInput } from './read-input.ts';

const SHAPE = 'a list such as [{"stage": "short_smart"}], or {"plan": LIST}';
const NAMES = `Give one of the plans ${planNameSchema.options.join(', ')}, or a JSON file`;

/** Strict, as a file must not seem to confirm an erase or to choose drives. */
const wrapperSchema = z.strictObject({ plan: z.unknown() });

function planIn(text: string): Plan {
  if (text.trim() === '') throw new Error(`it is empty. Write ${SHAPE}`);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new Error(`it isn't JSON (${messageOf(error)}). Write ${SHAPE}`);
  }
  const isWrapped = typeof data === 'object' && data !== null && !Array.isArray(data);
  const wrapper = isWrapped ? wrapperSchema.safeParse(data) : undefined;
  const stray = wrapper?.error?.issues.find((issue) => issue.code === 'unrecognized_keys')?.keys[0];
  if (stray !== undefined) throw new Error(`it has the key "${stray.slice(0, 40)}". Write only ${SHAPE}`);
  const plan = planSchema.safeParse(wrapper ? wrapper.data?.plan : data);
  if (plan.success) return plan.data;
  const { path: [index, option] = [], message = '' } = plan.error.issues[0] ?? {};
  const place = typeof index === 'number' ? `stage ${index + 1}${option ? `, ${String(option)}` : ''}: ` : '';
  throw new Error(place + message);
}

/** The value of `--plan`. A plan's name wins over a file of that name. */
export async function readPlan(nameOrFile: string): Promise<Plan> {
  const { data: name } = planNameSchema.safeParse(nameOrFile);
  if (name) return name;
  const text = await readInput(nameOrFile, {
    maxBytes: 100_000,
    what: 'a plan',
    ifTooLarge: NAMES,
    ifFolder: NAMES,
    ifDrive: NAMES,
    ifMissing: NAMES,
  });
  try {
    return planIn(text);
  } catch (error) {
    throw new Error(`Can't use the plan in ${inputName(nameOrFile)}: ${messageOf(error)}.`);
  }
}
