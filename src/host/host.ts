import type { CommandRequest } from '../domain/commands/request.ts';
import type { HostDrive } from '../domain/drive/block-device.ts';
import type { ListedDrive } from '../domain/drive/drive.ts';
import type { Probe } from '../domain/drive/guard.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import type { HostStatus } from '../domain/drive/host-status.ts';
import { addToProbe } from '../domain/drive/truenas.ts';
import type { Recall } from '../domain/drive/units.ts';
import type { SurfaceMode } from '../domain/job/job.ts';
import type { Task } from '../domain/scan/task.ts';
import { slowPollMs } from '../domain/settings/pace.ts';
import type { AnySelfTest } from '../domain/smart/report.ts';
import { parseHiddenArea } from '../parsers/hidden-area.ts';
import { linesAbout } from '../parsers/kernel-log.ts';
import { parsePoolWork } from '../parsers/pool-status.ts';
import { runCommand } from './commands/run.ts';
import { HostError } from './host-error.ts';
import { checkImage, createImage } from './image.ts';
import { createInventory } from './inventory.ts';
import { createLink, type HostSettings } from './link.ts';
import { locateDrive } from './locate.ts';
import { bootIdOf } from './machine.ts';
import { rethrowFor } from './own-words.ts';
import { rehearseOnFile } from './rehearse.ts';
import { outputOf, type Session } from './session.ts';
import { shared } from './shared-answer.ts';
import { createSmart, type SmartOptions } from './smart.ts';
import { runStep, type StepDrives, type StepName, stepReport } from './steps.ts';
import { openTerminal } from './terminal.ts';
import { listTools, missingTool, type ToolUse } from './tools.ts';
import { createTrueNas } from './truenas/truenas.ts';

interface HostOptions {
  id?: string;
  settings: HostSettings;
  onListed(drives: HostDrive[]): void;
  /** The connection was lost, or a listing failed. */
  onAway?(): void;
  recall?: Recall;
  /** Why the machine that answers may not be used as this host. */
  objection?(): string | null;
}

/** A storage host. Whatever fails here throws a `HostError`. */
export function createHost({ id = DEFAULT_HOST, settings, onListed, onAway, objection, ...options }: HostOptions) {
  const { recall = () => undefined } = options;
  const link = createLink(id, settings);
  const equipped = new WeakMap<Session, ReturnType<typeof equip>>();
  let views: ReturnType<typeof createTrueNas> | undefined;
  let bootId: string | null = null;
  let lastPolledAt: string | null = null;
  let listingError: string | null = null;

  link.onStatus(({ state }) => {
    if (state === 'down') onAway?.();
    if (state === 'up' || state === 'down') return;
    // The settings have changed, and may lead to another machine.
    views?.close();
    [views, bootId] = [undefined, null];
  });

  async function equip(session: Session) {
    const [tools, booted] = await Promise.all([listTools(session), bootIdOf(session)]);
    bootId = booted;
    views ??= createTrueNas(settings.current());
    const smart = createSmart(session, tools);
    const truenas = views.on(session, tools);
    const usersMaxAgeMs = () => slowPollMs(settings.current());
    const inventory = createInventory({ hostId: id, session, smart, truenas, recall, usersMaxAgeMs }, (drives) => {
      onListed(drives);
      lastPolledAt = new Date().toISOString();
    });
    const kernelLog = shared(async () =>
      outputOf(await session.call('kernel_log'), "read the kernel's log").split('\n'),
    );
    const rehearsals = {
      thorough: shared(() => rehearseOnFile(session, 'thorough')),
      fast: shared(() => rehearseOnFile(session, 'fast')),
    };
    return { session, tools, smart, truenas, inventory, kernelLog, rehearsals };
  }

  async function ready(): ReturnType<typeof equip> {
    const session = await link.session();
    const parts = equipped.get(session) ?? equip(session);
    equipped.set(session, parts);
    parts.catch(() => equipped.delete(session));
    await parts;
    const refusal = objection?.();
    if (refusal) throw new HostError('login', refusal);
    return parts;
  }

  async function onDrive<Result>(
    drive: HostDrive,
    work: (parts: Awaited<ReturnType<typeof equip>>) => Promise<Result>,
  ) {
    const parts = await ready();
    return work(parts).catch((error) => {
      if (error instanceof HostError && error.kind === 'moved') parts.inventory.distrust(drive);
      throw error;
    });
  }

  const call = async (what: string, name: string, ...values: (string | number)[]) =>
    outputOf(await (await link.session()).call(name, ...values), what);

  /** What a step's guard can't know. It wakes every drive of a TrueNAS. */
  const askTrueNas = async (drive: HostDrive, found: Probe = { busy: false, signatures: [] }) =>
    addToProbe(found, drive.serial, (await (await ready()).truenas?.fresh().catch(rethrowFor(id)))?.disks ?? []);

  return {
    id,
    /** Of the machine that last answered. */
    bootId: () => bootId,
    status(): HostStatus {
      const refusal = objection?.();
      const status = { ...link.status(), ...(refusal && { state: 'down' as const, error: refusal }) };
      return {
        ...status,
        error: status.error ?? (status.state === 'up' ? listingError : null),
        last_polled_at: lastPolledAt,
      };
    },
    onStatus: link.onStatus,
    close(): void {
      link.close();
      views?.close();
    },
    openTerminal: (size: { cols: number; rows: number }) =>
      openTerminal(settings.current(), size).catch(rethrowFor(id)),

    async drives(maxAgeMs: number): Promise<HostDrive[]> {
      try {
        const drives = await (await ready()).inventory.list(maxAgeMs);
        listingError = null;
        return drives;
      } catch (error) {
        if (error instanceof HostError && error.kind !== 'unreachable') listingError = error.message;
        onAway?.();
        throw error;
      }
    },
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
      onDrive(drive, async ({ kernelLog }) => {
        const { name, fingerprint, raid } = drive.device;
        if (raid) return null;
        const said = await call(`ask ${name} for its size`, 'hidden_area', name, fingerprint);
        const logged = await kernelLog(slowPollMs(settings.current())).catch(() => []);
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
      await (await link.session()).call('keep_awake', name, fingerprint, sector_bytes, sector);
    },

    /** The only way to write. Settles when the step is over, with what was said if it could not be started. */
    async runStep(name: StepName, drives: StepDrives, signatures: string[], task: Task): Promise<string> {
      const { session, truenas } = await ready();
      const said = await runStep(session, name, drives, signatures, task);
      if (task.TASK === 'clear' || task.CLEAR) truenas?.outdate();
      return said;
    },
    stepReport: async (name: StepName) => stepReport(await link.session(), name),
    /** Stops this launch and every earlier one of the job. */
    stopSteps: ({ runId, launch }: StepName) => call('stop the scan', 'stop_steps', runId, launch),
    /** Stops the job's steps for good, and removes their files. */
    endJob: (runId: string) => call('stop the scan', 'end_job', runId),
  };
}
export type Host = ReturnType<typeof createHost>;
