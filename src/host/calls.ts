import type { CommandRequest } from '../domain/commands/request.ts';
import type { HostDrive } from '../domain/drive/block-device.ts';
import type { ListedDrive } from '../domain/drive/drive.ts';
import type { Probe } from '../domain/drive/guard.ts';
import { addToProbe } from '../domain/drive/truenas.ts';
import type { SurfaceMode } from '../domain/job/job.ts';
import type { Task } from '../domain/scan/task.ts';
import type { AnySelfTest } from '../domain/smart/report.ts';
import { parseHiddenArea } from '../parsers/hidden-area.ts';
import { linesAbout } from '../parsers/kernel-log.ts';
import { parsePoolWork } from '../parsers/pool-status.ts';
import { runCommand } from './commands/run.ts';
import type { Equipment } from './equipment.ts';
import { HostError, rethrowFor } from './host-error.ts';
import { checkImage, createImage } from './image.ts';
import { locateDrive } from './locate.ts';
import { outputOf, type Session } from './session.ts';
import type { SmartOptions } from './smart.ts';
import { runStep, type StepDrives, type StepName, stepReport } from './steps.ts';
import { listTools, missingTool, type ToolUse } from './tools.ts';

/**
 * What a host can be asked to do. `ready` is refused for a machine that may not be used as this host. `connected` is
 * not, so that a step can always be watched and stopped.
 */
export function hostCalls(id: string, ready: () => Promise<Equipment>, connected: () => Promise<Session>) {
  async function onDrive<Result>(drive: HostDrive, work: (parts: Equipment) => Promise<Result>) {
    const parts = await ready();
    return work(parts).catch((error) => {
      if (error instanceof HostError && error.kind === 'moved') parts.inventory.distrust(drive);
      throw error;
    });
  }

  const call = async (what: string, name: string, ...values: (string | number)[]) =>
    outputOf(await (await connected()).call(name, ...values), what);

  /** What a step's guard can't know. It wakes every drive of a TrueNAS. */
  const askTrueNas = async (drive: HostDrive, found: Probe = { busy: false, signatures: [] }) =>
    addToProbe(found, drive.serial, (await (await ready()).truenas?.fresh().catch(rethrowFor(id)))?.disks ?? []);

  return {
    distrust: async (drive: HostDrive) => (await ready()).inventory.distrust(drive),

    /** Asked afresh, so that installing the tool is all the cure it takes. */
    async missingTool(mode: ToolUse | null): Promise<string | null> {
      const { session, tools } = await ready();
      const now = await listTools(session, mode);
      tools.set('smartctl', now.get('smartctl') ?? null);
      return missingTool(session, now, mode);
    },

    probe: (drive: HostDrive) =>
      onDrive(drive, async (): Promise<Probe> => {
        const { name, fingerprint, sector_bytes } = drive.device;
        const lines = (await call(`look for data on ${name}`, 'probe', name, fingerprint, sector_bytes)).split('\n');
        return askTrueNas(drive, {
          busy: lines.includes('@busy'),
          signatures: lines.flatMap((line) => /^@signature (.*)/.exec(line)?.[1] ?? []),
        });
      }),
    /** It reads nothing from the drive. */
    probeUse: (drive: HostDrive) =>
      onDrive(drive, async (): Promise<Probe> => {
        const { name, fingerprint } = drive.device;
        const said = await call(`tell what uses ${name}`, 'probe_use', name, fingerprint);
        return askTrueNas(drive, { busy: /^@busy$/m.test(said), signatures: [] });
      }),
    askTrueNas,

    checkImage: async (path: string) => checkImage((await ready()).session, path),
    createImage: async (path: string, size: number) => createImage((await ready()).session, path, size),

    /** The cause and the cure, if a scan would fail on this host. Jobs that begin together share one rehearsal. */
    rehearse: async (mode: SurfaceMode) => (await ready()).rehearsals[mode](0),

    /** The newest lines about any drive or port. */
    kernelLog: async (maxAgeMs: number) => (await ready()).kernelLog(maxAgeMs),

    /** Null while the pool neither scrubs nor resilvers. */
    poolWork: async (pool: string) => parsePoolWork(await call(`ask for the state of ${pool}`, 'pool_status', pool)),

    /** Null if there is none, or the host can't tell. */
    hiddenArea: (drive: HostDrive) =>
      onDrive(drive, async ({ kernelLog, slowMs }) => {
        const { name, fingerprint, raid } = drive.device;
        if (raid) return null;
        const said = await call(`ask ${name} for its size`, 'hidden_area', name, fingerprint);
        const logged = await kernelLog(slowMs()).catch(() => []);
        return parseHiddenArea([said, ...linesAbout(drive.kernel_names, logged)].join('\n'), drive);
      }),

    /** Sets the light of the drive's bay. `last` is how it was last listed, as it may have gone since. */
    locate: async (last: ListedDrive, on: boolean) => locateDrive(await ready(), last, on),

    /** One of the raw commands, which only read. */
    command: (drive: HostDrive, request: CommandRequest) =>
      onDrive(drive, (parts) => runCommand(parts, drive, request)),

    readSmart: (drive: HostDrive, options: SmartOptions) => onDrive(drive, ({ smart }) => smart.read(drive, options)),
    enableSmart: (drive: HostDrive) => onDrive(drive, ({ smart }) => smart.enable(drive)),
    farmHours: (drive: HostDrive) => onDrive(drive, ({ smart }) => smart.farmHours(drive)),
    startSelfTest: (drive: HostDrive, type: AnySelfTest) =>
      onDrive(drive, ({ smart }) => smart.startSelfTest(drive, type)),
    abortSelfTest: (drive: HostDrive) => onDrive(drive, ({ smart }) => smart.abortSelfTest(drive)),

    async keepAwake({ device: { name, fingerprint, raid, size_bytes, sector_bytes } }: HostDrive): Promise<void> {
      if (raid === 'member' || size_bytes === 0) return;
      // A different sector each time, or the drive would answer from its cache.
      const sector = Math.floor((Math.random() * size_bytes) / sector_bytes);
      await (await connected()).call('keep_awake', name, fingerprint, sector_bytes, sector);
    },

    /** The only way to write. Settles when the step is over, with what was said if it could not be started. */
    async runStep(name: StepName, drives: StepDrives, signatures: string[], task: Task): Promise<string> {
      const { session, truenas } = await ready();
      const said = await runStep(session, name, drives, signatures, task);
      if (task.TASK === 'clear' || task.CLEAR) truenas?.outdate();
      return said;
    },
    stepReport: async (name: StepName) => stepReport(await connected(), name),
    /** Stops this launch and every earlier one of the job. */
    stopSteps: ({ runId, launch }: StepName) => call('stop the scan', 'stop_steps', runId, launch),
    /** Stops the job's steps for good, and removes their files. */
    endJob: (runId: string) => call('stop the scan', 'end_job', runId),
  };
}
