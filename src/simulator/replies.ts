import type { Reply } from '../host/shell.ts';

export const ok = (output = ''): Reply => ({ status: 0, output });
export const failure = (output = ''): Reply => ({ status: 1, output });
