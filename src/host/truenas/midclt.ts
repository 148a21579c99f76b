import type { Session } from '../session.ts';
import { type Api, type Method, UnknownMethod } from './api.ts';

export async function askMidclt(session: Pick<Session, 'call'>, method: Method | 'enclosure2.query'): Promise<unknown> {
  const { status, output } = await session.call('midclt', 'call', method);
  const lines = output.split('\n').filter(Boolean);
  // Python's warnings can come before the answer.
  if (status === 0) return JSON.parse(lines.findLast((line) => /^[[{]/.test(line)) ?? 'null');
  if (/ENOMETHOD|Method .*(not found|does not exist)/.test(output)) throw new UnknownMethod(method);
  const words = (lines[0]?.startsWith('Traceback') ? lines.at(-1) : lines[0]) ?? `exit status ${status}`;
  throw new Error(`midclt call ${method} failed (${words}). Check that the service middlewared runs on the host.`);
}

/** TrueNAS's own client, on the host. It knows its caller by user id, so it needs no key. */
export const midcltApi = (session: Pick<Session, 'call'>): Api => ({
  via: 'SSH, with midclt',
  call: (method) => askMidclt(session, method),
});
