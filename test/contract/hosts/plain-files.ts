import { spawn } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { onTestFinished } from 'vitest';
import { LSBLK_COLUMNS } from '../../../src/parsers/linux-inventory.ts';
import { BUFFERED_FIO, hasTools, pathOf, startConfinedHost } from '../../support/confined-host.ts';
import { BROKEN, type ContractHost } from '../contract.ts';
import { heldBadblocks, imageHands } from './image.ts';

export const CAN_RUN_ON_FILES = hasTools('perl', 'badblocks', 'fio', 'wipefs', 'mke2fs');

// No real device has such a name, so a path that escaped the folder would lead nowhere.
const NAME = 'plain0';
const SERIAL = 'PLAIN01';

/** The real Linux scripts and tools, on a plain file and with no root. Only lsblk, smartctl, zpool and sysfs are made up. */
export async function plainFilesHost(edit?): Promise<ContractHost> {
  const { login, at, replaceTool } = await startConfinedHost(edit);
  function put(path, text) {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), `${text}\n`);
  }
  replaceTool('uname', 'echo Linux');
  replaceTool('id', 'echo 0');
  replaceTool('fio', BUFFERED_FIO);
  replaceTool('smartctl', `echo 'Serial Number:    ${SERIAL}'; echo 'SMART support is: Enabled'`);
  put('sys/module/zfs/version', '2');
  const breakTool = (tool) => replaceTool(tool, `echo ${BROKEN} >&2; exit 1`);

  const image = at('dev', NAME);
  const uses = {
    pool: () => replaceTool('zpool', `echo 'pool: contract'; echo '${image} ONLINE 0 0 0'`),
    array: () => put('proc/mdstat', `rdevName.2=${NAME}`),
    program() {
      const file = openSync(image, 'r');
      const holder = spawn('sleep', ['600'], { stdio: [file, 'ignore', 'ignore'] });
      closeSync(file);
      onTestFinished(() => void holder.kill());
    },
  };

  return {
    login,
    breakTool,
    breakListingOfUsers: () => breakTool('zpool'),
    kill: ({ pid }) => process.kill(-pid, 'SIGKILL'),
    addDrive({ bytes }) {
      writeFileSync(image, '');
      truncateSync(image, bytes);
      const sysfs = { 'device/serial': SERIAL, size: bytes / 512, diskseq: 1, stat: '0 0 0 0' };
      for (const [file, text] of Object.entries(sysfs)) put(`sys/block/${NAME}/${file}`, text);
      const row = { NAME, KNAME: NAME, TYPE: 'disk', SERIAL, MODEL: 'FILE', SIZE: bytes, RO: 0, 'LOG-SEC': 512 };
      replaceTool('lsblk', `echo '${LSBLK_COLUMNS.map((key) => `${key}="${row[key] ?? ''}"`).join(' ')}'`);
      return {
        serial: SERIAL,
        ...imageHands(image),
        use: (kind) => uses[kind](),
        pull: () => rmSync(image),
        replug: () => put(`sys/block/${NAME}/diskseq`, 2),
        hold() {
          put('gate', '');
          replaceTool('badblocks', heldBadblocks(at('gate'), pathOf('badblocks')));
        },
        isHeld: () => existsSync(at('gate.reached')),
        release: () => rmSync(at('gate')),
      };
    },
  };
}
