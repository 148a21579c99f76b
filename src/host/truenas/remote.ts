import type { Settings } from '../../domain/settings/settings.ts';
import type { Api } from './api.ts';
import { type Endpoint, request } from './http.ts';
import { jsonRpcApi } from './json-rpc.ts';
import { restApi } from './rest.ts';

export type TrueNasSettings = Pick<Settings, Extract<keyof Settings, `truenas_${string}`>>;

/** Gives the API at TRUENAS_BASE_URL. What the server offers is asked each time, as an upgrade changes it. */
export function createRemote(settings: TrueNasSettings, signal: AbortSignal): () => Promise<Api> {
  const { protocol, host, pathname } = new URL(settings.truenas_base_url);
  const endpoint: Endpoint = {
    // People paste the address of the web interface, or of one API.
    base: `${protocol.replace('ws', 'http')}//${host}${pathname.replace(/\/((ui|api|websocket)(\/.*)?)?$/, '')}`,
    key: settings.truenas_api_key,
    user: settings.truenas_user,
    verifyTls: settings.truenas_verify_tls,
    signal,
  };
  const jsonRpc = jsonRpcApi(endpoint);

  return async () => {
    if (!endpoint.key) throw new Error('TRUENAS_API_KEY is not set. Set it, or unset TRUENAS_BASE_URL.');
    const { status, location, json } = await request(endpoint, '/api/versions');
    if (status === 200 && Array.isArray(json)) {
      if (endpoint.base.startsWith('https:')) return jsonRpc;
      throw new Error(
        'It revokes a key that is sent without TLS, so none was sent. Begin TRUENAS_BASE_URL with https://.',
      );
    }
    // Older releases don't know the path, or send all unknown ones to the web interface.
    if (status === 404 || /\/ui\/?$/.test(location)) return restApi(endpoint);
    const cure = location
      ? `Set TRUENAS_BASE_URL to where it leads: ${location}.`
      : 'Check TRUENAS_BASE_URL, and that TrueNAS has started.';
    throw new Error(`It answered /api/versions with HTTP ${status} and no list of versions. ${cure}`);
  };
}
