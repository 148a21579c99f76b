import type { HostReply } from '../../api/schemas/host.ts';

/** The API lists `default` even while it has no address. */
export const isSet = ({ state }: HostReply): boolean => state !== 'not_set';
