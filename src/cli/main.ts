#!/usr/bin/env node
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_PAGE_SIZE } from '../api/schemas/constants.ts';
import { COMMAND_NAMES, MAX_LOG_PAGES } from '../domain/commands/limits.ts';
import { NAMED_PLANS } from '../domain/job/named-plans.ts';
import { JOB_STATES } from '../domain/job/states.ts';
import { FILLS } from '../domain/rescue/limits.ts';
import { VERSION } from '../process/package.ts';
import { EXIT, fail } from './shared/exit.ts';

// A closed pipe or a full disk under the console is no reason to stop a burn-in.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const FIRST_STEPS = `
A first burn-in:
  burnin serve              then connect your host, at the address it prints
  burnin drives             in another terminal
  burnin start SERIAL...    asks you to type each serial
  burnin watch

Settings come from the environment and from .env in the current folder.
Commands find the app at BURNIN_URL or on APP_PORT, and send it ADMIN_TOKEN.`;

// Each command loads its own modules, so that `inspect` and `--help` don't wait for Temporal's.
const program = new Command('burnin')
  .description('Test hard drives over SSH before you trust them with data.')
  .version(VERSION)
  .enablePositionalOptions()
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? EXIT.ok : EXIT.trouble))
  .showHelpAfterError('Add --help for the usage.')
  // With only the names on the left, each command fits on one line of 80 columns.
  .configureHelp({ subcommandTerm: (each) => each.name() })
  .addHelpText('after', FIRST_STEPS);

const command = (name: string, description: string) => program.command(name).description(description);

/** For a command whose exit code 1 means a failed drive, so that no other trouble may exit with it. */
const run =
  <Args extends unknown[]>(action: (...args: Args) => Promise<number>) =>
  async (...args: Args) => {
    process.on('uncaughtException', (error) => fail(error, EXIT.trouble));
    process.exitCode = await action(...args).catch((error) => fail(error, EXIT.trouble));
  };

const policyOption = () =>
  new Option('--policy <policy>', 'judge as a new or a used drive').choices(['new', 'used']).default('new');
const hostOption = () => new Option('--host <id>', "only this host's");
const operatorOption = () => new Option('--operator <name>', 'a name for the audit log (default: your login name)');

const collect = (value: string, earlier: string[] = []) => [...earlier, value];

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}

function whole(text: string): number {
  if (!/^(\d+|0x[\da-f]+)$/i.test(text)) throw new InvalidArgumentError('Give a whole number, such as 16 or 0x10.');
  return Number(text);
}

const driveCommand = (name: string, description: string) =>
  command(name, description)
    .argument('<drive...>', 'ids, serials or device names')
    .addOption(operatorOption())
    .option('--json', 'print the result as JSON');

program.commandsGroup('Run the app:');

command('serve', 'run the app and its dashboard').action(async () => (await import('./serve.ts')).serve());

command('demo', 'try it on simulated drives, with data of its own').action(async () =>
  (await import('./demo.ts')).demo(),
);

command('check-host', "check the host's login, key, sudo and tools")
  .argument('[id]', 'which host, if there are several (default: the host "default", or the only one)')
  .action(async (id?: string) => {
    process.exitCode = await (await import('./check-host.ts')).printHostCheck(id);
  });

program.commandsGroup('Test drives, while the app runs:');

command('drives', 'list the drives')
  .addOption(hostOption())
  .option('--json', 'print them as JSON')
  .action(run(async (options) => (await import('./drives.ts')).drives(options)));

command('start', 'burn in drives; this ERASES them, unless the plan only reads')
  .argument('<drive...>', 'ids or serials, in any letter case')
  .option('--plan <name-or-file>', `${NAMED_PLANS.map(({ name }) => name).join(', ')}, or a JSON file`, 'standard')
  .option('--confirm <serial>', 'agree to erase the drive with this serial; once for each', collect)
  .option('--erase-existing-data', 'erase a drive even if it holds data')
  .addOption(policyOption())
  .addOption(operatorOption())
  .option('--wait', 'wait, and exit 0 if all passed, 1 if a drive failed, and otherwise 2')
  .option('--json', 'print the jobs as JSON')
  .action(run(async (names, options) => (await import('./start.ts')).start(names, options)));

command('watch', 'show the progress, speed, heat and time left of open jobs')
  .argument('[drive...]', 'only these, and only until their jobs end')
  .addOption(hostOption())
  .option('--json', 'print a line of JSON for each change')
  .action(run(async (names, options) => (await import('./watch.ts')).watch(names, options)));

command('jobs', 'list the jobs, newest first')
  .addOption(hostOption())
  .option('--drive <drive>', "only this drive's")
  .addOption(new Option('--state <state>', 'only those in this state').choices(JOB_STATES))
  .option('--self-tests', 'list lone self-tests instead')
  .addOption(new Option('--rescues', 'list rescues instead').conflicts('selfTests'))
  .option('--limit <count>', 'at most this many', count, DEFAULT_PAGE_SIZE)
  .option('--json', 'print them as JSON')
  .action(run(async (options) => (await import('./jobs.ts')).jobs(options)));

for (const [action, description] of [
  ['cancel', "end a drive's job"],
  ['pause', "pause a drive's job"],
  ['resume', "resume a drive's paused or stuck job"],
] as const) {
  driveCommand(action, description).action(
    run(async (names, options) => (await import('./act-on-drives.ts')).actOnJobs(action, names, options)),
  );
}

driveCommand('reset', "clear a drive's result, so that a failed one can start again").action(
  run(async (names, options) => (await import('./act-on-drives.ts')).reset(names, options)),
);

program.commandsGroup('More:');

command('inspect', "judge a saved report, such as a seller's; it needs no app")
  .addHelpText('after', '\nIt exits 0 for pass or warn, 1 for fail, and 2 if it cannot tell.')
  .argument('<file>', 'the output of smartctl, nvme smart-log or CrystalDiskInfo; - is standard input')
  .option('--json', 'print the reading and the verdict as JSON')
  .addOption(policyOption())
  .action(run(async (file, options) => (await import('./inspect.ts')).inspect(file, options)));

command('rescue', 'copy a failing drive, good data first; OVERWRITES the target')
  .argument('<source>', 'the failing drive, which is only read')
  .argument('[target]', 'the id or serial of the drive to overwrite')
  .option('--image <path>', 'copy to this new file on the host instead; it ends in .img')
  .option('--confirm <serial>', "agree to overwrite the target, with the target's serial")
  .option('--erase-existing-data', 'overwrite the target even if it holds data')
  .option('--retries <count>', 'passes over the bad sectors (default: 1)', whole)
  .addOption(new Option('--mapfile <file>', 'continue on this target from a ddrescue mapfile').conflicts('image'))
  .option('--domain <file>', 'copy only the finished ranges of this mapfile')
  .addOption(new Option('--fill <fill>', 'what goes where nothing could be read').choices(FILLS).default('zeros'))
  .addOption(operatorOption())
  .option('--wait', 'wait, and exit 0 if all was copied, 1 if some could not be read, and otherwise 2')
  .option('--json', 'print the job as JSON')
  .action(run(async (source, target, options) => (await import('./rescue.ts')).rescue(source, target, options)));

command('raw', 'send a drive a command that only reads, and dump its reply')
  .argument('<drive>', 'its id, serial or device name')
  .addArgument(new Argument('<command>', 'what to ask').choices(COMMAND_NAMES))
  .option('--address <number>', "for read_log: which log; 0 lists the drive's", whole)
  .option('--pages <count>', `for read_log: up to ${MAX_LOG_PAGES}, of 512 bytes (default: 1)`, whole)
  .option('--lba <number>', 'for read_sectors: the first sector', whole)
  .option('--count <count>', 'for read_sectors: up to 1 MiB of them (default: 1)', whole)
  .addOption(operatorOption())
  .option('--json', 'print the reply as JSON')
  .action(run(async (drive, name, options) => (await import('./raw.ts')).raw(drive, name, options)));

command('hosts', 'list the hosts, with their state, drives and jobs')
  .option('--json', 'print them as JSON')
  .action(run(async (options) => (await import('./hosts.ts')).hosts(options)));

command('mcp', 'serve MCP on standard input and output; it can erase nothing').action(
  run(async () => (await import('./mcp.ts')).mcp()),
);

command('temporal', "run the Temporal CLI against this app's server")
  .argument('[arguments...]')
  .helpOption(false)
  .allowUnknownOption()
  .passThroughOptions()
  .action(async (args: string[]) => {
    process.exitCode = await (await import('./temporal.ts')).runTemporalCli(args);
  });

command('simulated-host', "run the demo's host alone, on loopback, and print its login")
  .option('--port <port>', 'its SSH port', '2222')
  .action(async (options: { port: string }) => (await import('./simulated-host.ts')).simulatedHost(options));

program.helpCommand('help [command]', "show a command's arguments and options");

await program.parseAsync().catch((error) => fail(error, 1));
