import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { parseGiven, SettingsError, withDefaults } from '../domain/settings/parse.ts';
import { SETTING_NAMES, type Settings, settingsSchema } from '../domain/settings/settings.ts';
import { readEnvFile } from './env-file.ts';
import { StartupError } from './startup-error.ts';

export type Variables = Record<string, string | undefined>;

export interface Config {
  /** The settings that the variables give, with every path absolute. */
  given: Partial<Settings>;
  /** Those with the defaults, and without what is saved in Settings. */
  settings: Settings;
  /** All of them, for the Temporal SDK's own. */
  variables: Variables;
}

export const USER_FOLDERS = envPaths('drive-burnin', { suffix: '' });

export const isSdkVariable = (name: string): boolean => /^TEMPORAL_(TLS|API_KEY)/.test(name);

/** Docker Compose, and the commands that talk to the app, read the same file. */
const isKnown = (name: string) =>
  SETTING_NAMES.some((setting) => setting.toUpperCase() === name) ||
  isSdkVariable(name) ||
  /^(TZ$|BURNIN_URL$|POSTGRES_PASSWORD$|COMPOSE_)/.test(name);

/** The environment over .env. The file's values stay out of `process.env`, so no child process inherits a secret. */
export function readVariables(warn = (text: string) => console.error(`burnin: ${text}`)): Variables {
  const inFile = readEnvFile(resolve('.env'));
  for (const name of Object.keys(inFile).filter((each) => !isKnown(each))) {
    warn(`${name} in .env is not a setting, and has no effect there. Check its spelling.`);
  }
  const variables = { ...inFile, ...process.env };
  if (variables.TZ) process.env.TZ = variables.TZ;
  return variables;
}

/** Known before the other settings, so that what is wrong with those can be said in this form. */
export function logFormat(): Settings['log_format'] {
  let given = process.env.LOG_FORMAT;
  try {
    given ??= readEnvFile(resolve('.env')).LOG_FORMAT;
  } catch {
    // `readVariables` reports it.
  }
  return settingsSchema.shape.log_format.safeParse(given).data ?? 'text';
}

/** Runs `read`, and reports bad settings under the names that they have in the environment. */
export function withVariableNames<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SettingsError)) throw error;
    const names = new RegExp(`\\b(${SETTING_NAMES.join('|')})\\b`, 'g');
    const message = error.message.replace(names, (name) => name.toUpperCase());
    throw new StartupError(`${message} Correct the environment or .env.`);
  }
}

export const absolute = (path: string): string => resolve(path.replace(/^~(?=\/|$)/, homedir));

export function configFrom(variables: Variables): Config {
  const values = Object.fromEntries(SETTING_NAMES.map((name) => [name, variables[name.toUpperCase()]]));
  const given = withVariableNames(() => parseGiven(values));
  given.data_dir = absolute(given.data_dir || USER_FOLDERS.data);
  given.db_path = absolute(given.db_path || join(given.data_dir, 'app.db'));
  if (given.ssh_key_file) given.ssh_key_file = absolute(given.ssh_key_file);
  // A bare name is looked up on the PATH.
  if (given.temporal_cli_path?.includes('/')) given.temporal_cli_path = absolute(given.temporal_cli_path);
  return { given, settings: withDefaults(given), variables };
}
