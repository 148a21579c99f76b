import { randomUUID } from 'node:crypto';
import { fingerprintOf, generateKey } from '../host/keys.ts';
import { SHELF } from './demo-shelf.ts';
import { SimulatedDrive } from './drive/drive.ts';
import type { DriveSpec } from './drive/spec.ts';
import { Machine } from './machine.ts';
import { keepIn } from './saved-state.ts';
import { hostFunctions } from './script-functions.ts';
import { ADDRESS, parseKey, startServer } from './ssh/server.ts';
import { createSteps } from './steps/runner.ts';

export interface SimulatedHostOptions {
  /** The demo's 15 by default. */
  drives?: DriveSpec[];
  /** How many times faster than real ones the drives are. At the default, 12 TB take about five minutes. */
  timeScale?: number;
  /** Keeps the host key and the drives, so that the next host on this folder is this one after a power cut. */
  folder?: string;
  /** A free one by default. */
  port?: number;
}

const TICK_MS = 50;

/** A Linux storage host that exists only as numbers, behind a real SSH server. It runs no program and opens no device. */
export async function startSimulatedHost(options: SimulatedHostOptions = {}) {
  const { drives: specs = Object.values(SHELF), timeScale = 2000, folder, port = 0 } = options;
  const machine = new Machine();
  function add(spec: DriveSpec): SimulatedDrive {
    const neighbour = spec.namespace ? machine.drives.find(({ serial }) => serial === spec.serial) : undefined;
    const added = new SimulatedDrive(spec, timeScale, neighbour);
    machine.drives.push(added);
    if (!spec.unplugged) machine.plug(added);
    return added;
  }
  for (const spec of specs) add(spec);
  const steps = createSteps(machine);
  const hostKey = folder ? keepIn(folder, machine.drives) : generateKey().private_key;
  const { private_key, public_key } = generateKey();
  const password = randomUUID();
  const authorized = [public_key];
  const functions = hostFunctions(machine, steps);
  const server = await startServer({ port, hostKey, password, authorized, machine, functions });

  let then = performance.now();
  const clock = setInterval(() => {
    const now = performance.now();
    for (const each of machine.drives) each.advance((now - then) / 1000);
    then = now;
  }, TICK_MS).unref();

  function drive(serial: string): SimulatedDrive {
    const found = machine.drives.find((each) => each.serial === serial);
    if (!found) throw new Error(`The simulated host has no drive ${serial}.`);
    return found;
  }

  async function powerOff(): Promise<void> {
    server.setNetwork('down');
    for (const each of machine.drives) each.selfTests.end('interrupted');
    await steps.powerOff();
  }

  /** The two drives of each pair come up under each other's names. */
  function powerOn(swaps: [string, string][] = []): void {
    machine.boot(swaps.map(([a, b]) => [drive(a), drive(b)]));
    server.setNetwork('up');
  }

  return {
    /** The settings that reach it as root. `admin` has sudo, `asker` has it with the password, `plain` has none. */
    env: { SSH_HOST: ADDRESS, SSH_PORT: `${server.port}`, SSH_USER: 'root', SSH_KEY: private_key },
    port: server.port,
    password,
    fingerprint: fingerprintOf(parseKey(hostKey).getPublicSSH()),
    authorize: (publicKey: string) => void authorized.push(publicKey),

    drives: machine.drives,
    drive,
    nameOf: (serial: string) => machine.devicesOf(drive(serial))[0]?.name,
    /** Puts one more drive in. */
    add,
    pull: (serial: string) => machine.pull(drive(serial)),
    plug: (serial: string) => machine.plug(drive(serial)),
    poolWork: machine.poolWork,
    images: machine.images,
    litBays: machine.litBays,
    kernelLog: machine.kernelLog,
    missingTools: machine.missingTools,
    refusingTools: machine.refusingTools,
    /** The script functions that it answers, by name. */
    functions,
    runningSteps: steps.running,
    killSteps: steps.kill,

    connections: server.connections,
    dropConnections: server.drop,
    /** Steps and self-tests go on meanwhile. */
    setNetwork: server.setNetwork,
    powerOff,
    powerOn,
    reboot: (swaps?: [string, string][]) => powerOff().then(() => powerOn(swaps)),
    async close(): Promise<void> {
      clearInterval(clock);
      await powerOff();
      await server.close();
    },
  };
}
