import { createInterface } from 'node:readline';
import type { Status } from '../../../api/schemas/status.ts';
import type { BurninClient } from '../../../client/client.ts';
import { BurninError } from '../../../client/error.ts';
import { withoutWarning } from '../../../domain/drive/contents.ts';
import type { Drive } from '../../../domain/drive/drive.ts';
import { lookUpDrive } from '../../../domain/drive/lookup.ts';
import { sameSerial } from '../../../domain/drive/names.ts';
import { counted } from '../../../domain/format.ts';
import { openJobOf } from '../find-drives.ts';
import { hasSeveralHosts, hostTroubles } from '../hosts.ts';
import { note, printable } from '../output/print.ts';
import { factsOf } from '../output/words.ts';

export interface ConsentOptions {
  confirm?: string[];
  eraseExistingData?: boolean;
}

const refusal = (why: string) => new Error(`Nothing was started. ${why}`);

/** The API names its own field; here the user has a flag for it. */
const withFlagNames = (text: string): string => text.replaceAll('erase_existing_data', '--erase-existing-data');

const HOW_TO_CONFIRM = {
  start: 'Give --confirm SERIAL for each drive',
  rescue: "Give --confirm with the target's serial",
};

/** Throws the error, with the command's flags in it if it is the app's refusal of a start. */
export function refuseInOwnWords(command: keyof typeof HOW_TO_CONFIRM, error: unknown): never {
  if (!(error instanceof BurninError) || error.code !== 'start_refused') throw error;
  const unconfirmed = error.drives.some(({ reason }) => reason === 'NOT CONFIRMED');
  throw new Error(`${withFlagNames(error.message)}${unconfirmed ? ` ${HOW_TO_CONFIRM[command]}.` : ''}`);
}

async function drivesToErase(client: BurninClient, status: Status, names: string[]): Promise<Drive[]> {
  const all = await client.drives();
  const drives = new Set<Drive>();
  for (const name of names) {
    const found = lookUpDrive(all, name, { erases: true });
    if ('drive' in found) drives.add(found.drive);
    else throw refusal([found.message, ...hostTroubles(status)].join(' '));
  }
  return [...drives];
}

/** The app decides. This only spares a person the typing where its refusal is plain already. */
function obstacleOf(drive: Drive, status: Status, { eraseExistingData }: ConsentOptions): string | null {
  const job = openJobOf(drive);
  if (job) return `It already has a job (${job.id}, ${job.state}). Wait for it, or cancel it.`;
  if (drive.needs_reset) return 'It failed its last test. Run "burnin reset" on it to start it again.';
  if (!drive.present) return `It is not attached to ${hasSeveralHosts(status) ? 'any' : 'the'} host. Plug it in.`;
  const mayErase = drive.availability === 'free' || (drive.availability === 'has_data' && eraseExistingData);
  return mayErase ? null : drive.availability_reason;
}

const factsAndHostOf = (drive: Drive, status: Status) =>
  hasSeveralHosts(status) ? `${factsOf(drive)} on the host ${drive.host_id}` : factsOf(drive);

const portraitOf = (drive: Drive, status: Status): string[] => [
  `  ${drive.id}: ${factsAndHostOf(drive, status)}`,
  ...(drive.serial === drive.id ? [] : [`    Its serial is ${drive.serial}.`]),
  ...(drive.location ? [`    Its location is ${drive.location}.`] : []),
];

const hasTerminal = () => process.stdin.isTTY && process.stderr.isTTY && !process.stdin.readableEnded;

function warningOf(drives: Drive[], status: Status): string[] {
  const rows = drives.flatMap((drive) => [
    ...portraitOf(drive, status),
    `    ${withFlagNames(drive.availability_reason)}`,
  ]);
  return [`This ERASES everything on ${counted(drives.length, 'drive')}, for good:`, '', ...rows, ''];
}

async function askForSerials(drives: Drive[]): Promise<string[]> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr, historySize: 0 });
  const answers = terminal[Symbol.asyncIterator]();
  const typed: string[] = [];
  try {
    for (const drive of drives) {
      terminal.setPrompt(printable(`Type the serial of ${drive.id} to erase it: `));
      terminal.prompt();
      const { done, value } = await answers.next();
      if (done) await note('');
      if (done || value.trim() === '') throw refusal('No serial was typed.');
      if (!sameSerial(value, drive.serial)) throw refusal(`"${value}" is not the serial of ${drive.id}.`);
      typed.push(value);
    }
    return typed;
  } finally {
    terminal.close();
  }
}

/** The drives and serials of a start that erases. Each serial is one that a person gave, never one from the app. */
export async function consentToErase(client: BurninClient, status: Status, names: string[], options: ConsentOptions) {
  const { confirm = [] } = options;
  const canAsk = hasTerminal();
  if (!canAsk && confirm.length > 0) return { drive_ids: names, confirm_serials: confirm };

  const drives = await drivesToErase(client, status, names);
  const unconfirmed = drives.filter(({ serial }) => !confirm.some((given) => sameSerial(given, serial)));
  if (!canAsk) {
    const erased = drives.map((drive) => `${drive.id} (${factsAndHostOf(drive, status)})`).join(' and ');
    const cure = `${HOW_TO_CONFIRM.start}, or choose --plan read_only, which writes nothing.`;
    throw refusal(`The plan erases ${erased}, and there is no terminal to ask on. ${cure}`);
  }
  const obstacles = unconfirmed.flatMap((drive) => {
    const obstacle = obstacleOf(drive, status, options);
    return obstacle ? `${drive.id}: ${withFlagNames(obstacle)}` : [];
  });
  if (obstacles.length > 0) throw refusal(obstacles.join(' '));
  await note(...warningOf(drives, status));
  return {
    drive_ids: drives.map(({ id }) => id),
    confirm_serials: [...confirm, ...(await askForSerials(unconfirmed))],
  };
}

interface RescueConsent {
  confirm?: string;
  eraseExistingData?: boolean;
  /** From a mapfile, so the target is meant to hold data. */
  continues: boolean;
}

/** The drives of a rescue, and the target's serial as a person gave it. */
export async function consentToOverwrite(
  client: BurninClient,
  status: Status,
  names: { source: string; target: string },
  { confirm, eraseExistingData, continues }: RescueConsent,
) {
  const canAsk = hasTerminal();
  if (!canAsk && confirm !== undefined)
    return { source_id: names.source, target_id: names.target, confirm_serial: confirm };

  const source = await client.drive(names.source);
  const [target] = (await drivesToErase(client, status, [names.target])) as [Drive];
  if (source.id === target.id) throw refusal(`${source.id} is the source, and can't also be the target.`);
  if (!canAsk) {
    const overwritten = `${target.id} (${factsAndHostOf(target, status)})`;
    const cure = `${HOW_TO_CONFIRM.rescue}.`;
    throw refusal(`The rescue of ${source.id} overwrites ${overwritten}, and there is no terminal to ask on. ${cure}`);
  }
  const obstacle = obstacleOf(target, status, { eraseExistingData: eraseExistingData || continues });
  if (obstacle && confirm === undefined) throw refusal(`The target ${target.id}: ${withFlagNames(obstacle)}`);
  const holdings = withoutWarning(target.availability_reason);
  await note(
    ...['This only READS the source:', '', ...portraitOf(source, status), ''],
    `It OVERWRITES the target, for good${continues ? ', wherever the mapfile is not finished' : ''}:`,
    ...['', ...portraitOf(target, status), `    ${holdings}`, ''],
  );
  const [confirm_serial] = confirm === undefined ? await askForSerials([target]) : [confirm];
  return { source_id: source.id, target_id: target.id, confirm_serial };
}
