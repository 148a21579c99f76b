import { findTemporalCli } from '../../src/temporal/download/fetch.ts';

/** On a fresh machine the download happens here, once, and not against some test's deadline. */
export default async function setup() {
  process.env.TEMPORAL_CLI_PATH = await findTemporalCli(
    { temporal_cli_path: process.env.TEMPORAL_CLI_PATH ?? '' },
    console.error,
  );
}
