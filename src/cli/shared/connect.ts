import { userInfo } from 'node:os';
import { addressOf } from '../../client/address.ts';
import { BurninClient } from '../../client/client.ts';
import { readVariables } from '../../process/config.ts';

/** The client of the app that the environment and .env name. It sends nothing yet. */
export const connect = (): BurninClient => new BurninClient(addressOf({}, readVariables()));

/** Of a command that the audit log records. */
export interface ActionOptions {
  operator?: string;
  json?: boolean;
}

export function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user need not have a name.
    return '';
  }
}
