import { type ActionOptions, actOnDrives } from './shared/act-on-drives.ts';

export const reset = (names: string[], options: ActionOptions): Promise<number> =>
  actOnDrives(
    names,
    options,
    (client, { id }, input) => client.reset(id, input),
    ({ id }) => `${id} is reset. Its history is kept.`,
  );
