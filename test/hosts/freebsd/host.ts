import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { pathOf, startConfinedHost } from '../../support/confined-host.ts';
import { reach } from '../support.ts';
import { conftxt, geomDisk, QUIET } from './transcripts.ts';

const STAND_INS =
  'geom stat daemon lockf ps uname id sysctl kldstat zpool mount swapinfo fstat camcontrol nvmecontrol smartctl';

/** Runs the real FreeBSD scripts on plain files. `says` is what the tools print, by their command lines. */
export async function startFreeBsd(disks, says = {}) {
  const { login, at, replaceTool } = await startConfinedHost();
  for (const name of ['says', 'broken', 'geom']) mkdirSync(at(name));
  const standIn = fileURLToPath(new URL('stand-ins.sh', import.meta.url));
  for (const tool of STAND_INS.split(' ')) symlinkSync(standIn, at('bin', tool));
  symlinkSync(pathOf('stat'), at('bin', 'gnu-stat'));

  function say(texts) {
    for (const [command, text] of Object.entries(texts)) writeFileSync(at('says', command), `${text}\n`);
  }
  /** Sets what the kernel knows. */
  function show(now) {
    for (const disk of now) {
      const [r, w, e] = disk.mode;
      mkdirSync(at('geom', disk.name), { recursive: true });
      writeFileSync(at('geom', disk.name, 'idle'), geomDisk(disk, disk.mode));
      writeFileSync(at('geom', disk.name, 'claimed'), geomDisk(disk, [r + 1, w + 1, e]));
    }
    say({ 'sysctl -n kern.geom.conftxt': conftxt(now) });
  }
  const write = (name, image) => writeFileSync(at('dev', name), image);
  for (const { name, bytes } of disks) write(name, Buffer.alloc(bytes, 0x11));
  show(disks);
  say({ ...QUIET, ...says });

  return {
    ...reach(login),
    login,
    at,
    say,
    show,
    write,
    read: (name) => readFileSync(at('dev', name)),
    breakTool: (tool) => writeFileSync(at('broken', tool), ''),
    replaceTool,
  };
}
