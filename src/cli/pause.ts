import { type ActionOptions, actOnJobs } from './shared/act-on-drives.ts';

export const pause = (names: string[], options: ActionOptions): Promise<number> => actOnJobs('pause', names, options);
