import { send } from './api.ts';

const STORAGE_KEY = 'operator';

/** The name last given in the start dialog. It goes into the audit log with all that is done from this browser. */
export const operatorName = (): string => localStorage.getItem(STORAGE_KEY) ?? '';
export const rememberOperator = (name: string): void => localStorage.setItem(STORAGE_KEY, name.trim());

/** Sends a change in that name. */
export const act = <Reply>(path: string, body: object = {}, method = 'POST'): Promise<Reply> =>
  send(path, { ...body, operator: operatorName() }, method);
