import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar';
import { formatBytes, messageOf } from '../../domain/format.ts';
import { checkSha256 } from './checksum.ts';
import type { Download } from './pinned.ts';

const REPORT_EVERY_BYTES = 5_000_000;

async function get(url: string): Promise<Response> {
  const response = await fetch(url).catch((error) =>
    Promise.reject(new Error(`${url} can't be reached: ${messageOf(error.cause ?? error)}`)),
  );
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response;
}

async function* reported(response: Response, report: Download['report']) {
  const total = Number(response.headers.get('content-length'));
  let received = 0;
  let reportAt = 0;
  for await (const chunk of response.body ?? []) {
    received += chunk.length;
    if (received >= reportAt) {
      report(`downloaded ${formatBytes(received)}${total ? ` of ${formatBytes(total)}` : ''}`);
      reportAt = received + REPORT_EVERY_BYTES;
    }
    yield chunk;
  }
}

/** Leaves the program in the folder, under its name. */
export async function downloadRelease({ program, folder, report }: Download): Promise<void> {
  const name = `temporal_cli_${program.version}_${process.platform}_${process.arch.replace('x64', 'amd64')}.tar.gz`;
  const checksums = await (await get(`${program.releaseUrl}/checksums.txt`)).text();
  const listed = checksums.split('\n').map((line) => line.trim().split(/[\s*]+/));
  const archive = join(folder, name);
  await pipeline(reported(await get(`${program.releaseUrl}/${name}`), report), createWriteStream(archive));
  await checkSha256(archive, listed.find(([, file]) => file === name)?.[0]);
  report('checksum verified, unpacking');
  await extract({ file: archive, cwd: folder, strict: true, preserveOwner: false }, [program.name]);
}
