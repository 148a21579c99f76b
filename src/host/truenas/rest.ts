import { type Api, KEY_CURE, type Method, ROLE_CURE, UnknownMethod } from './api.ts';
import { type Endpoint, request } from './http.ts';

/** A method that takes an argument is a POST. */
const ROUTES: Record<Method, { path: string; body?: string }> = {
  'disk.query': { path: 'disk?limit=0' },
  'pool.query': { path: 'pool?limit=0' },
  'boot.get_disks': { path: 'boot/get_disks' },
  'disk.details': { path: 'disk/details', body: '{}' },
  'disk.get_unused': { path: 'disk/get_unused', body: 'false' },
};

/** For releases before 25.04. Later ones raise an alert when it is used. */
export const restApi = (endpoint: Endpoint): Api => ({
  via: 'REST',
  async call(method) {
    const { path, body } = ROUTES[method];
    const headers = { authorization: `Bearer ${endpoint.key}`, ...(body && { 'content-type': 'application/json' }) };
    const { status, json } = await request(endpoint, `/api/v2.0/${path}`, { headers, body });
    if (status === 200) return json;
    if (status === 401) throw new Error(`It refused the API key. ${KEY_CURE}`);
    if (status === 403) throw new Error(`The API key may not call ${method}. ${ROLE_CURE}`);
    if (method === 'disk.details' && [404, 405].includes(status)) throw new UnknownMethod(method);
    throw new Error(`It answered ${method} with HTTP ${status}. Check that TRUENAS_BASE_URL is its web address.`);
  },
});
