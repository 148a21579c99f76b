import { startSimulatedHost } from '../../src/simulator/host.ts';
import { type Candidate, candidateSpec, driveSpec } from './scenario.ts';

export const startHost = async (id: string) => ({ id, ...(await startSimulatedHost({ drives: [], timeScale: 1 })) });
export type SimulatedHost = Awaited<ReturnType<typeof startHost>>;

/** The app knows that this other host sees a drive. */
interface Sharing {
  host: SimulatedHost;
  inUse: boolean;
  /** One launch can have left the app just before it learnt that. */
  mayBeOnItsWay: boolean;
}

/** Each candidate has a blank twin that nobody confirms, and one more that lies on the shelf. Those stay at `home`. */
export function createSubject(name: string, candidate: Candidate, index: number, home: SimulatedHost) {
  const spec = candidateSpec(`${name}C${index}`, candidate);
  const twin = (role: string, unplugged: boolean) =>
    home.add(driveSpec(`${name}${role}${index}`, spec.size_bytes, { kind: spec.kind, unplugged }));
  return {
    ...candidate,
    drive: home.add(spec),
    twin: twin('TWIN', false),
    spare: twin('SPARE', true),
    home,
    at: home,
    sharing: undefined as Sharing | undefined,
    befell: { cancel: false, foreign_data: false, power_cuts: 0, stops: 0, restored: false },
  };
}
export type Subject = ReturnType<typeof createSubject>;
