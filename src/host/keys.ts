import { createHash } from 'node:crypto';
import ssh2 from 'ssh2';

/** As OpenSSH prints it. */
export const fingerprintOf = (key: Buffer): string =>
  `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;

export function generateKey(): { private_key: string; public_key: string } {
  const pair = ssh2.utils.generateKeyPairSync('ed25519', { comment: 'drive-burnin' });
  // About one in 256 of ssh2's Ed25519 keys is one that it can't read back.
  return keyProblem(pair.private, '') ? generateKey() : { private_key: pair.private, public_key: pair.public };
}

/** Why this text won't do as a private key, with the cure. */
export function keyProblem(text: string, passphrase: string): string | null {
  const key = ssh2.utils.parseKey(text, passphrase || undefined);
  const isPublic = 'This is a public key. Give the private one: the file without .pub, which starts with -----BEGIN.';
  if (!(key instanceof Error)) return key?.isPrivateKey() ? null : isPublic;
  if (/BEGIN (SSH2 |RSA )?PUBLIC KEY/.test(text)) return isPublic;
  if (/no passphrase given/i.test(key.message)) return 'The key is encrypted. Set SSH_KEY_PASSPHRASE.';
  if (/passphrase/i.test(key.message)) return 'SSH_KEY_PASSPHRASE does not open this key. Check it for typing errors.';
  if (text.includes('PuTTY-User-Key-File')) {
    return "This PuTTY key can't be read. In PuTTYgen, choose Conversions > Export OpenSSH key, and give that file.";
  }
  if (/BEGIN (ENCRYPTED )?PRIVATE KEY/.test(text)) {
    return "This is a PKCS#8 key, which can't be read. Convert a copy of it with: ssh-keygen -p -f FILE";
  }
  return "The key can't be read. Give the whole of an OpenSSH private key, from its BEGIN line to its END line.";
}
