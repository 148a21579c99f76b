import { isIPv6 } from 'node:net';
import type { HostReply } from '../../api/schemas/host.ts';

export const loginOf = ({ ssh_user, ssh_host, ssh_port }: Pick<HostReply, 'ssh_user' | 'ssh_host' | 'ssh_port'>) =>
  `${ssh_user}@${isIPv6(ssh_host) ? `[${ssh_host}]` : ssh_host}:${ssh_port}`;

/** The API lists `default` even while it has no address. */
export const isSet = ({ state }: HostReply): boolean => state !== 'not_set';
