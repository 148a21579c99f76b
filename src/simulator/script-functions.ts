import type { Reply } from '../host/shell.ts';
import { locateBay, locateDrive } from './bays.ts';
import { commandFunctions } from './commands/functions.ts';
import { inventory, isBusy, listUsers, signaturesOf } from './inventory.ts';
import type { Machine } from './machine.ts';
import { failure, ok } from './replies.ts';
import { BANNER, scanControllers, smartctl } from './smartctl/smartctl.ts';
import type { Steps } from './steps/runner.ts';

/** A function of the host's scripts. */
export type HostFunction = (...values: string[]) => Reply | Promise<Reply>;

const VERSIONS: Record<string, string> = { smartctl: BANNER, fio: 'fio-3.33' };
// This host is plain Linux.
const NEVER_THERE = ['midclt'];
// Of sudo 1.9.13 with log_subcmds, which puts the whole command line in one variable.
const SUDO_LIMIT = 4096;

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
    boot_id: () => ok(machine.bootId),
    page_size: () => ok('4096'),
    inventory: (columns) => inventory(machine, columns.split(',')),
    list_users: () => listUsers(machine),
    pool_status(pool) {
      const [refusal, work] = [machine.refusal('zpool'), machine.poolWork.get(pool)];
      const scan = work ? `${work} in progress since Sun Mar  1 00:24:01 2026` : 'none requested';
      return refusal ? failure(refusal) : ok(`  pool: ${pool}\n state: ONLINE\n  scan: ${scan}`);
    },
    kernel_log: () => (machine.refusal('dmesg') ? failure(machine.refusal('dmesg')) : ok(machine.kernelLog.join('\n'))),
    hidden_area(name, fingerprint) {
      const drive = machine.find(name, fingerprint)?.drive;
      if (!drive) return ok('@moved');
      const { hpa = 0, dco = 0 } = drive.spec.hidden ?? {};
      const visible = drive.spec.size_bytes / drive.sectorBytes;
      const sizes = ` max sectors   = ${visible}/${visible + hpa}, HPA is ${hpa ? 'enabled' : 'disabled'}`;
      return ok(machine.refusal('hdparm') ? '' : `${sizes}\n\tReal max sectors: ${visible + hpa + dco}`);
    },
    locate_drive: (state, name, fingerprint) => locateDrive(machine, state, name, fingerprint),
    locate_bay: (state, enclosure, name) => locateBay(machine, state, enclosure, name),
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
    probe_use(name, fingerprint) {
      const drive = machine.find(name, fingerprint)?.drive;
      return ok(drive ? (isBusy(drive) ? '@busy' : '') : '@moved');
    },
    ...commandFunctions(machine),
    check_image: (path) => machine.images.check(path),
    create_image: (path, size) => machine.images.create(path, Number(size)),

    save_list(job, step, name, words) {
      steps.saveList(job, Number(step), name, words);
      return ok();
    },
    async launch_step(sudo, _password, _library, ...settings) {
      if (sudo === 'yes' && settings.join(' ').length >= SUDO_LIMIT) return failure('sudo: envp[0] mismatch');
      const launched = await steps.launch(Object.fromEntries(settings.map((each) => each.split(/=(.*)/s))));
      return launched ? ok() : failure('sh: cannot create the log: File exists');
    },
    step_status: (job, step) => ok(steps.status(job, Number(step))),
    stop_steps: (job, step) => steps.stop(job, Number(step)).then(() => ok()),
    end_job: (job) => steps.endJob(job).then(() => ok()),
  };
}
