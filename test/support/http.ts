/** A path that doesn't start with / is under /api/v1. `body` is parsed if it is JSON. */
export function httpClient(url: string, token?: string) {
  async function request(method: string, path: string, json?: unknown) {
    const response = await fetch(new URL(path, `${url}/api/v1/`), {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(json !== undefined && { 'content-type': 'application/json' }),
      },
      body: json === undefined ? undefined : JSON.stringify(json),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }
  return {
    get: (path: string) => request('GET', path),
    post: (path: string, json: unknown = {}) => request('POST', path, json),
    patch: (path: string, json: unknown) => request('PATCH', path, json),
    delete: (path: string, json?: unknown) => request('DELETE', path, json),
    /** The body of a GET that must succeed. */
    async read(path: string) {
      const { status, body } = await request('GET', path);
      if (status !== 200) throw new Error(`GET ${path} answered ${status}: ${JSON.stringify(body)}`);
      return body;
    },
  };
}
