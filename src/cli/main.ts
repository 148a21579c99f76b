#!/usr/bin/env node
import { Command, Option } from 'commander';
import { messageOf } from '../domain/format.ts';
import { VERSION } from '../process/package.ts';

const CANT_TELL = 2;

function fail(error: unknown, exitCode: number): never {
  const wantsStack = /^(debug|trace)$/i.test(process.env.LOG_LEVEL ?? '') && error instanceof Error;
  console.error(`burnin: ${wantsStack ? error.stack : messageOf(error).replace(/\s*\n\s*/g, ' ')}`);
  process.exit(exitCode);
}

// A closed pipe or a full disk under the console is no reason to stop a burn-in.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

// Each command loads its own modules, so that `inspect` and `--help` don't wait for Temporal's.
const program = new Command('burnin')
  .description('Burn in hard drives over SSH, as durable Temporal workflows.')
  .version(VERSION)
  .enablePositionalOptions()
  .addHelpText('after', '\nSettings come from the environment and from .env in the current folder.');

program
  .command('serve')
  .description('run the app and its worker, with an embedded Temporal unless TEMPORAL_ADDRESS is set')
  .action(async () => (await import('./serve.ts')).serve());

program
  .command('demo')
  .description('run the same app against a simulated host, in DATA_DIR/demo')
  .action(async () => (await import('./demo.ts')).demo());

program
  .command('simulated-host')
  .description("run the demo's host alone, on loopback, and print its login")
  .option('--port <port>', 'its SSH port', '2222')
  .action(async (options: { port: string }) => (await import('./simulated-host.ts')).simulatedHost(options));

program
  .command('check-host')
  .description('check the login, the host key, sudo and the tools, each with its cure')
  .action(async () => {
    process.exitCode = await (await import('./check-host.ts')).printHostCheck();
  });

program
  .command('inspect')
  .description('judge a saved report; exits 0 for pass or warn, 1 for fail, 2 if it cannot tell')
  .argument('<file>', 'the output of smartctl, nvme smart-log or CrystalDiskInfo; - is standard input')
  .option('--json', 'print the reading and the verdict as JSON', false)
  .addOption(new Option('--policy <policy>', 'judge as a new or a used drive').choices(['new', 'used']).default('new'))
  // Here 1 means a failed drive, so no other trouble may exit with it.
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : CANT_TELL))
  .action(async (file: string, options: { json: boolean; policy: 'new' | 'used' }) => {
    const { inspect } = await import('./inspect.ts');
    process.exitCode = await inspect(file, options).catch((error) => fail(error, CANT_TELL));
  });

program
  .command('temporal')
  .description("run the pinned Temporal CLI against this app's server")
  .argument('[arguments...]')
  .helpOption(false)
  .allowUnknownOption()
  .passThroughOptions()
  .action(async (args: string[]) => {
    process.exitCode = await (await import('./temporal.ts')).runTemporalCli(args);
  });

await program.parseAsync().catch((error) => fail(error, 1));
