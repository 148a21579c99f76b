import type { Reply } from '../host/shell.ts';
import { inventory, isBusy, signaturesOf } from './inventory.ts';
import type { Machine } from './machine.ts';
import { BANNER, scanControllers, smartctl } from './smartctl/smartctl.ts';
import type { Steps } from './steps/runner.ts';
import { variablesSchema } from './steps/step.ts';

/** A function of the host's scripts. */
export type HostFunction = (...values: string[]) => Reply | Promise<Reply>;

const VERSIONS: Record<string, string> = { smartctl: BANNER, fio: 'fio-3.33' };
// This host is plain Linux.
const NEVER_THERE = ['midclt'];

const ok = (output = ''): Reply => ({ status: 0, output });
const failure = (output = ''): Reply => ({ status: 1, output });

export function hostFunctions(machine: Machine, steps: Steps): Record<string, HostFunction> {
  function readSector(name: string, fingerprint: string, bytes: number, sector: number): boolean {
    const drive = machine.find(name, fingerprint)?.drive;
    const range = { from: sector * bytes, to: (sector + 1) * bytes };
    drive?.note({ kind: 'read', ...range, content: null, job: '', step: 0 });
    return drive?.medium.read(range, null, 1).length === 0;
  }

  return {
    list_tools(...tools) {
      const there = tools.filter((tool) => !machine.missingTools.has(tool) && !NEVER_THERE.includes(tool));
      return ok(there.map((tool) => `${tool}\t${VERSIONS[tool] ?? ''}`).join('\n'));
    },
    inventory: () => inventory(machine),
    scan_controllers: () => ok(scanControllers(machine)),
    smartctl_on: (name, fingerprint, ...options) =>
      name && !machine.find(name, fingerprint) ? ok('@moved') : smartctl(machine, options),
    keep_awake: (name, fingerprint, bytes, sector) =>
      readSector(name, fingerprint, Number(bytes), Number(sector)) ? ok() : failure(),
    probe(name, fingerprint, bytes) {
      const drive = machine.find(name, fingerprint)?.drive;
      if (!drive) return ok('@moved');
      if (!readSector(name, fingerprint, Number(bytes), 0))
        return failure(`The first sector of /dev/${name} can't be read.`);
      const refusal = machine.refusal('wipefs');
      if (refusal) return failure(refusal);
      const signatures = signaturesOf(drive).map((signature) => `@signature ${signature}`);
      return ok([...(isBusy(drive) ? ['@busy'] : []), ...signatures].join('\n'));
    },

    async launch_step(_sudo, _password, _library, ...settings) {
      const variables = variablesSchema.parse(Object.fromEntries(settings.map((each) => each.split(/=(.*)/s))));
      return (await steps.launch(variables)) ? ok() : failure(`sh: cannot create ${variables.STEP}.log: File exists`);
    },
    step_status: (job, step) => ok(steps.status(job, Number(step))),
    stop_steps: (job, step) => steps.stop(job, Number(step)).then(() => ok()),
    end_job: (job) => steps.endJob(job).then(() => ok()),
  };
}
