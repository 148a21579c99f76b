import http from 'node:http';
import https from 'node:https';
import { CALL_TIMEOUT_MS, MAX_ANSWER_BYTES } from './api.ts';

export interface Endpoint {
  /** With http or https, and no slash at the end. */
  base: string;
  key: string;
  user: string;
  verifyTls: boolean;
  /** Ends every request and connection. */
  signal: AbortSignal;
}

interface Answer {
  status: number;
  location: string;
  /** Undefined if the body isn't JSON. */
  json: unknown;
}

/** With a `body` it is a POST. It follows no redirect, which could take the key elsewhere. */
export async function request(
  { base, verifyTls, signal }: Endpoint,
  path: string,
  { headers, body }: { headers?: Record<string, string>; body?: string } = {},
): Promise<Answer> {
  try {
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const method = body === undefined ? 'GET' : 'POST';
      const options = {
        method,
        headers,
        signal,
        agent: false,
        rejectUnauthorized: verifyTls,
        timeout: CALL_TIMEOUT_MS,
      };
      const sent = (base.startsWith('https') ? https : http).request(base + path, options, resolve);
      sent.on('timeout', () => sent.destroy(new Error(`no answer in ${CALL_TIMEOUT_MS / 1000} s`)));
      sent.on('error', reject).end(body);
    });
    let text = '';
    for await (const chunk of response.setEncoding('utf8')) {
      text += chunk;
      if (text.length > MAX_ANSWER_BYTES) throw new Error('its answer is over 32 MB');
    }
    return { status: response.statusCode ?? 0, location: response.headers.location ?? '', json: jsonOf(text) };
  } catch (error) {
    throw unreachable(error as Error);
  }
}

export function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function unreachable({ message, code = '' }: Error & { code?: string }): Error {
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) {
    const cure = 'Trust it with NODE_EXTRA_CA_CERTS, or set TRUENAS_VERIFY_TLS=false for the self-signed one.';
    return new Error(`Its certificate is not trusted (${message}). ${cure}`);
  }
  return new Error(`It can't be reached (${message.trim() || code}). Check TRUENAS_BASE_URL, and that TrueNAS is up.`);
}
