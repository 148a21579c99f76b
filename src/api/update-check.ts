import { z } from 'zod';
import { MAX_BODY_BYTES } from './schemas/constants.ts';
import type { UpdateCheck } from './schemas/status.ts';

const TIMEOUT_SECONDS = 10;
const CURE = 'UPDATE_CHECK_URL should be an API address that ends in /releases/latest.';

// GitHub and Forgejo agree on these. The page becomes a link, so it must be a web address.
const releaseSchema = z.object({
  tag_name: z.string().max(200),
  html_url: z
    .url({ protocol: /^https?$/ })
    .nullable()
    .catch(null),
});

/** From a tag such as "v1.2.3" or "drive-burnin-1.2.0-rc.1"; null if it has no version in it. */
export function versionIn(tag: string): string | null {
  return /\d{1,9}\.\d{1,9}(\.\d{1,9})?(-[\w.]+)?/.exec(tag)?.[0] ?? null;
}

function partsOf(version: string) {
  const [release = '', preRelease] = version.split('-');
  return { numbers: release.split('.').map(Number), preRelease };
}

/** A release is newer than its own pre-releases. */
export function isNewer(candidate: string, current: string): boolean {
  const [a, b] = [partsOf(candidate), partsOf(current)];
  const difference = [0, 1, 2].map((index) => (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0)).find(Boolean);
  if (difference) return difference > 0;
  if (b.preRelease === undefined) return false;
  return a.preRelease === undefined || a.preRelease.localeCompare(b.preRelease, 'en', { numeric: true }) > 0;
}

async function readJson(response: Response): Promise<unknown> {
  let body = Buffer.alloc(0);
  for await (const chunk of response.body ?? []) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_BODY_BYTES) return undefined;
  }
  return JSON.parse(body.toString());
}

/** No error repeats the URL, which can hold a token. */
async function latestRelease(url: string, userAgent: string) {
  const response = await fetch(url, {
    headers: { accept: 'application/json', 'user-agent': userAgent },
    signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
  }).catch(() => undefined);
  if (!response) return { error: 'The release server could not be reached. Check UPDATE_CHECK_URL and the network.' };
  const release = releaseSchema.safeParse(await readJson(response).catch(() => undefined)).data;
  if (!response.ok) return { error: `The release server answered ${response.status}. ${CURE}` };
  if (!release) return { error: `The answer is not a release. ${CURE}` };
  const version = versionIn(release.tag_name);
  if (!version) return { error: `The latest release's tag, "${release.tag_name}", has no version in it.` };
  return { latest_version: version, release_url: release.html_url };
}

export async function checkForUpdate(url: string, version: string): Promise<UpdateCheck> {
  const found = url ? await latestRelease(url, `drive-burnin/${version}`) : undefined;
  return {
    enabled: url !== '',
    current_version: version,
    latest_version: found?.latest_version ?? null,
    update_available: found?.latest_version !== undefined && isNewer(found.latest_version, version),
    release_url: found?.release_url ?? null,
    error: found?.error ?? null,
  };
}
