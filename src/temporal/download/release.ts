import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar';
import { formatBytes, messageOf } from '../../domain/format.ts';
import { checkSha256 } from './checksum.ts';
import { type Download, PLATFORM, type Source, type Sums } from './source.ts';

const ANSWER_WITHIN_S = 5;
const NEXT_BYTES_WITHIN_S = 30;
const REPORT_EVERY_BYTES = 5_000_000;

interface ReleasePin {
  version: string;
  server: string;
  /** The release's folder. */
  url: string;
  /** Of its archives. */
  sums: Sums;
}

/** A slow line may take as long as it needs. Only silence ends the download. */
async function* bytesAt(url: string, report: Download['report'] = () => {}) {
  const silence = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  function allow(seconds: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(new Error(`nothing came for ${seconds} s`)), seconds * 1000);
  }
  try {
    allow(ANSWER_WITHIN_S);
    const response = await fetch(url, { signal: silence.signal });
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    const total = Number(response.headers.get('content-length'));
    let received = 0;
    let reportAt = 0;
    for await (const chunk of response.body ?? []) {
      allow(NEXT_BYTES_WITHIN_S);
      received += chunk.length;
      if (received >= reportAt) {
        report(`downloaded ${formatBytes(received)}${total ? ` of ${formatBytes(total)}` : ''}`);
        reportAt = received + REPORT_EVERY_BYTES;
      }
      yield chunk;
    }
  } catch (error) {
    throw new Error(`${url} can't be reached: ${messageOf((error instanceof Error && error.cause) || error)}`);
  } finally {
    clearTimeout(timer);
  }
}

/** It comes from the same place as the archive, so it shows damage but not forgery. */
async function listedSum(url: string, name: string): Promise<string | undefined> {
  const lines = (await text(bytesAt(`${url}/checksums.txt`))).split('\n');
  return lines.map((line) => line.trim().split(/[\s*]+/)).find(([, file]) => file === name)?.[0];
}

async function download({ version, url, sums }: ReleasePin, { folder, report }: Download): Promise<string> {
  const name = `temporal_cli_${version}_${process.platform}_${process.arch.replace('x64', 'amd64')}.tar.gz`;
  const sum = sums[PLATFORM] ?? (await listedSum(url, name));
  if (!sum) throw new Error(`there is none for ${PLATFORM}`);
  const archive = join(folder, name);
  await pipeline(bytesAt(`${url}/${name}`, report), createWriteStream(archive));
  await checkSha256(archive, sum);
  report(`${sums[PLATFORM] ? 'pinned checksum verified' : "verified against the release's checksums.txt"}, unpacking`);
  await extract({ file: archive, cwd: folder, strict: true, preserveOwner: false }, ['temporal']);
  return join(folder, 'temporal');
}

export const releaseSource = (pin: ReleasePin): Source => ({
  title: `the official release ${pin.version}`,
  server: pin.server,
  file: `temporal-${pin.version}-${PLATFORM}`,
  download: (options) => download(pin, options),
});
