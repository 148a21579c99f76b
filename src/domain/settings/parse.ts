import { unwrap } from './kinds.ts';
import { isSecret, SETTING_NAMES, type SettingName, type Settings, SMTP_PORTS, settingsSchema } from './settings.ts';

export interface SettingProblem {
  name: string;
  /** A sentence that starts with the name and says what is allowed. It never holds a secret. */
  message: string;
}

export class SettingsError extends Error {
  constructor(readonly fields: SettingProblem[]) {
    super(fields.map(({ message }) => message).join(' '));
  }
}

export const problem = (name: string, rest: string): SettingProblem => ({ name, message: `${name} ${rest}.` });

const DEFAULTS = settingsSchema.parse({});
const SHOWN_LENGTH = 60;
const MAX_NAMED_PROBLEMS = 20;

/** Emptiness is a value only for text that is empty by default. Elsewhere it means "not set". */
const isUnset = (name: SettingName, value: unknown): boolean =>
  value === null || value === undefined || (typeof value === 'string' && unwrap(value) === '' && DEFAULTS[name] !== '');

function shown(name: SettingName, value: unknown): string {
  const isPlain = ['string', 'number', 'boolean'].includes(typeof value);
  const text = isPlain ? JSON.stringify(value) : '';
  // Text with an @ can be a pasted URL with its password.
  return isSecret(name) || !text || text.length > SHOWN_LENGTH || /:.*@/.test(text) ? '' : `, not ${text}`;
}

/** The settings among `values` that are set, in their clean form. Throws a `SettingsError` that names every bad one. */
export function parseGiven(values: Record<string, unknown>): Partial<Settings> {
  const given: Record<string, unknown> = {};
  const problems: SettingProblem[] = [];
  for (const name of SETTING_NAMES.filter((each) => !isUnset(each, values[each]))) {
    const { data, error } = settingsSchema.shape[name].safeParse(values[name]);
    if (error) problems.push(problem(name, `must be ${error.issues[0]?.message}${shown(name, values[name])}`));
    given[name] = data;
  }
  if (problems.length > 0) throw new SettingsError(problems);
  return given;
}

/** Throws a `SettingsError` if any is named. `why` completes a sentence that begins with the name. */
export function refuseNames(names: string[], why: (name: string) => string): void {
  const problems = names.slice(0, MAX_NAMED_PROBLEMS).map((name) => problem(name.slice(0, SHOWN_LENGTH), why(name)));
  if (problems.length > 0) throw new SettingsError(problems);
}

/** `null` removes a saved value. Throws a `SettingsError`. */
export function withChanges(saved: Partial<Settings>, changes: Record<string, unknown>): Partial<Settings> {
  const next = { ...saved, ...parseGiven(changes) };
  for (const name of SETTING_NAMES) if (changes[name] !== undefined && isUnset(name, changes[name])) delete next[name];
  return next;
}

export function withDefaults(given: Partial<Settings>): Settings {
  const settings = { ...DEFAULTS, ...given };
  return {
    ...settings,
    smtp_enabled: settings.smtp_enabled ?? settings.smtp_host !== '',
    smtp_port: settings.smtp_port ?? SMTP_PORTS[settings.smtp_mode],
  };
}

/** Throws if two values that are each allowed don't go together. */
export function checkTogether(settings: Settings): Settings {
  const { temp_warn_c: warn, temp_crit_c: critical } = settings;
  if (warn >= critical) {
    throw new SettingsError([
      problem('temp_warn_c', `must be below temp_crit_c, but they are ${warn} and ${critical}`),
    ]);
  }
  if (settings.readonly_token !== '' && settings.readonly_token === settings.admin_token) {
    throw new SettingsError([problem('readonly_token', 'must differ from admin_token')]);
  }
  return settings;
}

/** Every setting, from values under their lower-case names. */
export const parseSettings = (values: Record<string, unknown> = {}): Settings =>
  checkTogether(withDefaults(parseGiven(values)));
