import { onTestFinished } from 'vitest';
import { asRoot, deviceOf, lab, standIn } from '../../virtual-host/lab.ts';
import { BROKEN, type ContractHost } from '../contract.ts';
import { heldBadblocks, imageHands } from './image.ts';

const GATE = '/run/gate';
const COVER_TABLE = 'mount --bind /run/table /proc/mdstat';
const UNCOVER_TABLE = 'umount /proc/mdstat && rm /run/table';

/** How each use of the device $d begins and ends. */
const USES = {
  pool: ['zpool create -f -m none contract $d', 'zpool destroy contract'],
  array: [`echo rdevName.2=$(basename $d) >/run/table && ${COVER_TABLE}`, UNCOVER_TABLE],
  program: ['sleep 600 <$d >/dev/null 2>&1 & echo $! >/run/holder', 'kill $(cat /run/holder)'],
  mount: ['mke2fs -q -t ext2 $d && mount -o ro $d /media', 'umount /media'],
  swap: ['mkswap -q $d && swapon $d', 'swapoff $d'],
  md: ['mdadm --create /dev/md9 --run --force --level=1 --raid-devices=1 $d', 'udevadm settle; mdadm --stop /dev/md9'],
};

let added = 0;

async function untilTheEnd(begin, end) {
  await asRoot(begin);
  onTestFinished(() => asRoot(end));
}

async function newDrive({ bytes, unreadable = [], unwritable = [], dropping }) {
  const serial = dropping ? 'LAB-DROPS' : `LAB-NEW${++added}X`;
  const sectors = [...unreadable.map((at) => at / 512), ...unwritable.map((at) => `w${at / 512}`)];
  await (dropping ? lab('plug', serial) : lab('add', serial, bytes, ...sectors));
  onTestFinished(() => lab('pull', serial));
  return serial;
}

/** The real scripts and tools, on a real kernel. Each case plugs in a drive of its own. */
export function virtualHost(login): ContractHost {
  return {
    login,
    breakTool: (tool) => standIn(tool, `echo ${BROKEN} >&2; exit 1`),
    // A device with no driver is what even root can't open.
    breakListingOfUsers: () => untilTheEnd(`mknod /run/table c 0 1 && ${COVER_TABLE}`, UNCOVER_TABLE),
    kill: ({ pid }) => asRoot(`kill -9 -$(($(ps -o pgid= ${pid})))`),
    async addDrive(order) {
      const serial = order.counterfeit ? 'LAB-FAKE' : await newDrive(order);
      async function pull() {
        await lab('pull', serial);
        await asRoot(`while [ -n "${deviceOf(serial)}" ]; do sleep 0.2; done`);
      }
      return {
        serial,
        ...imageHands(await lab('image', serial)),
        use: (kind) => untilTheEnd(...USES[kind].map((command) => `d=${deviceOf(serial)}; ${command}`)),
        pull,
        replug: () => pull().then(() => lab('add', serial, order.bytes)),
        async hold() {
          await standIn('badblocks', heldBadblocks(GATE, '/usr/sbin/badblocks'));
          await untilTheEnd(`: >${GATE}`, `rm -f ${GATE}*`);
        },
        isHeld: () => asRoot(`ls ${GATE}.reached`),
        release: () => asRoot(`rm ${GATE}`),
      };
    },
  };
}
