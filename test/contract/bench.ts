import { onTestFinished } from 'vitest';
import { createLink } from '../../src/host/link.ts';
import { reach } from '../hosts/support.ts';
import { scanOn } from '../support/steps.ts';
import { until } from '../support/until.ts';
import { type ContractHost, type DriveOrder, type Need, SIZE } from './contract.ts';

/** The step's own lines, without what differs from run to run. */
const marksIn = (log: string) =>
  log
    .split('\n')
    .filter((line) => /^@(?!state|process|alias)/.test(line))
    .map((line) =>
      line
        .slice(1)
        .replace(/^(took|(?:read|write) \d+) \d+$/, '$1')
        .trim(),
    );

/** The app's side of a host. A second connection reads the logs as they are. */
export function connectTo(login, onEnd = onTestFinished) {
  const { host, settings } = reach(login, onEnd);
  const link = createLink(host.id, settings);
  onEnd(() => link.close());
  const logOf = async ({ runId, launch }) => (await (await link.session()).call('step_status', runId, launch)).output;
  return { host, logOf };
}

/** What a case works with. */
export function benchOf(world: ContractHost, { host, logOf } = connectTo(world.login)) {
  /** A step's report also has its `marks`. */
  function scanOf(listed, mode = 'thorough', through = host) {
    const scan = scanOn(through, listed, mode);
    const { run, afterGap, rehearse } = scan;
    const marked = async (launched, name = { ...scan.name }) => ({
      ...(await launched),
      marks: marksIn(await logOf(name)),
    });
    onTestFinished(() => host.endJob(scan.name.runId));
    return Object.assign(scan, {
      run: (...args) => marked(run(...args)),
      afterGap: () => marked(afterGap()),
      rehearse: () => marked(rehearse()),
      report: (launch = scan.name.launch) => host.stepReport({ ...scan.name, launch }),
      async kill() {
        const pid = Number(/^@process (\d+)/m.exec(await logOf(scan.name))?.[1]);
        await world.kill({ runId: scan.name.runId, pid });
      },
      /** The first step of the plan that does this to a segment. */
      step: (task, index, pattern = task === 'sweep' ? 0xaa : undefined) =>
        scan.plan.steps.find((each) => each.task === task && each.segment?.index === index && each.pattern === pattern),
      /** Makes the next run a second try. */
      doubt(suspects) {
        scan.checkpoint = { ...scan.checkpoint, suspects };
      },
    });
  }

  /** A new drive, as it was listed when the user confirmed it, and a scan of it. */
  async function confirmed(mode = 'thorough', order: Partial<DriveOrder> = {}, through = host) {
    const drive = await world.addDrive({ bytes: SIZE, ...order });
    const listed = await until(async () => (await host.drives(0)).find(({ id }) => id === drive.serial));
    const signatures = async () => (await host.probe(listed)).signatures;
    return { drive, listed, signatures, scan: scanOf(listed, mode, through) };
  }

  /** A thorough step that stands still. `ended` gives its report. */
  async function held(through = host) {
    const { drive, listed, scan } = await confirmed('thorough', {}, through);
    await drive.hold();
    const ended = scan.run();
    ended.catch(() => {});
    await until(() => drive.isHeld());
    return { drive, listed, scan, ended };
  }

  return { ...world, host, scanOf, confirmed, held };
}
export type Bench = ReturnType<typeof benchOf>;

export interface Case {
  name: string;
  needs?: Need;
  run(bench: Bench): Promise<void>;
}
