import type { Settings } from './settings/settings.ts';

const withPort = (host: string, port: number) => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** "root@nas.lan:22". */
export const loginOf = ({ ssh_user, ssh_host, ssh_port }: Pick<Settings, 'ssh_user' | 'ssh_host' | 'ssh_port'>) =>
  `${ssh_user}@${withPort(ssh_host, ssh_port)}`;

/** Where the app listens. If that is on every address, `thisMachine` stands for them. */
export const ownUrl = ({ app_host, app_port }: Pick<Settings, 'app_host' | 'app_port'>, thisMachine = '127.0.0.1') =>
  `http://${withPort(['', '0.0.0.0', '::'].includes(app_host) ? thisMachine : app_host, app_port)}`;
