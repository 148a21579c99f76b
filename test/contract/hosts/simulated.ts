import { patternContent } from '../../../src/simulator/drive/medium.ts';
import { disk, simulate } from '../../hosts/support.ts';
import { BROKEN, type ContractHost, MIB } from '../contract.ts';

const USES = {
  pool: { name: 'contract' },
  array: { slot: 2 },
  program: { command: 'sleep' },
  mount: { path: '/media' },
};

export async function simulatedHost(): Promise<ContractHost> {
  const { simulated, login } = await simulate([]);
  return {
    login: { ...login, ssh_user: 'admin' },
    breakTool: (tool) => simulated.refusingTools.set(tool, BROKEN),
    breakListingOfUsers: () => simulated.refusingTools.set('zpool', BROKEN),
    kill: ({ runId }) => simulated.killSteps(runId),
    addDrive({ bytes, unreadable = [], unwritable = [], counterfeit, dropping }) {
      const serial = 'ZL2ABC';
      const flaws = Object.entries({ unreadable, unwritable }).flatMap(([kind, offsets]) =>
        offsets.map((offset) => ({ kind, offset })),
      );
      const fake = { size_bytes: 240 * MIB, real_bytes: 48 * MIB, beyond: dropping && 'zeros' };
      const size = counterfeit || dropping ? fake : { size_bytes: bytes };
      const drive = simulated.add(disk(serial, { ...size, flaws }));
      return {
        serial,
        contents: () => structuredClone(drive.record.filter(({ kind }) => kind === 'write')),
        holds: (range, byte) => drive.medium.read(range, patternContent(byte), 1).length === 0,
        spoil: (from) => drive.medium.write({ from, to: from + 4096 }, 'spoiled'),
        flipBit: (offset) => drive.medium.flaws.push({ offset, kind: 'corrupt' }),
        putData: () => drive.putData(),
        changeData: () => drive.data.revision++,
        use: (kind) => Object.assign(drive, { use: { kind, ...USES[kind] } }),
        pull: () => simulated.pull(serial),
        replug: () => [simulated.pull(serial), simulated.plug(serial)],
        hold: () => Object.assign(drive, { stalled: true }),
        isHeld: () => drive.claimed,
        release: () => Object.assign(drive, { stalled: false }),
      };
    },
  };
}
