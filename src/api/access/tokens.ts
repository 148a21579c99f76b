import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Role } from '../schemas/status.ts';

/** An empty token is not set, and matches nothing. */
export type Tokens = Record<Role, string>;

export const randomToken = (): string => randomBytes(32).toString('base64url');

/** Made once, and the same at every later start. */
export function keptAdminToken(dataDir: string): { token: string; path: string } {
  const path = join(dataDir, 'admin-token');
  const kept = existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
  if (kept) return { token: kept, path };
  const token = randomToken();
  writeFileSync(path, `${token}\n`, { mode: 0o600 });
  return { token, path };
}

// Digests have one length, so the time taken shows neither a token's length nor how much of it was right.
const digest = (text: string) => createHash('sha256').update(text).digest();

export function roleOfToken(given: string, tokens: Tokens): Role | undefined {
  const matches = (token: string) => timingSafeEqual(digest(given), digest(token)) && token !== '';
  const [isAdmin, isReadonly] = [matches(tokens.admin), matches(tokens.readonly)];
  // If both tokens are the same, whoever was given the read-only one must not become an admin.
  if (isReadonly) return 'readonly';
  return isAdmin ? 'admin' : undefined;
}
