import { type ActionOptions, actOnJobs } from './shared/act-on-drives.ts';

export const resume = (names: string[], options: ActionOptions): Promise<number> => actOnJobs('resume', names, options);
