import { type ActionOptions, actOnJobs } from './shared/act-on-drives.ts';

export const cancel = (names: string[], options: ActionOptions): Promise<number> => actOnJobs('cancel', names, options);
