import { createHmac } from 'node:crypto';
import { z } from 'zod';
import type { Store } from '../../store/store.ts';
import type { Role } from '../schemas/status.ts';
import { randomToken, type Tokens } from './tokens.ts';

export const SESSION_SECONDS = 30 * 24 * 3600;
const MAX_SESSIONS_A_ROLE = 100;
const ROLES: Role[] = ['admin', 'readonly'];

const savedSchema = z.array(z.object({ digest: z.string(), expires_at: z.number() })).catch([]);

/** Only a digest of each id is kept, keyed with the role's token: changing a token ends its sessions. */
export function createSessions({ memory }: Store, tokens: Tokens) {
  const digestOf = (role: Role, id: string) => createHmac('sha256', tokens[role]).update(id).digest('base64url');
  const live = (role: Role) =>
    savedSchema.parse(memory.get(`sessions_${role}`)).filter(({ expires_at }) => expires_at > Date.now());
  const save = (role: Role, sessions: z.infer<typeof savedSchema>) =>
    memory.set(`sessions_${role}`, sessions.slice(-MAX_SESSIONS_A_ROLE));

  function roleOf(id: string): Role | undefined {
    return ROLES.find((role) => live(role).some(({ digest }) => digest === digestOf(role, id)));
  }

  return {
    roleOf,
    open(role: Role): string {
      const id = randomToken();
      save(role, [...live(role), { digest: digestOf(role, id), expires_at: Date.now() + SESSION_SECONDS * 1000 }]);
      return id;
    },
    end(id: string): void {
      const role = roleOf(id);
      if (!role) return;
      const others = live(role).filter(({ digest }) => digest !== digestOf(role, id));
      save(role, others);
    },
  };
}
