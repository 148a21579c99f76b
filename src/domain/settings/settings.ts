import { z } from 'zod';
import * as kind from './kinds.ts';

/** These need a restart, and come only from the environment. */
export const startupSettingsSchema = z.object({
  app_host: kind.host().default('127.0.0.1').describe('The address to listen on; beyond loopback a login is needed'),
  app_port: kind.port().default(8080).describe('The port of the dashboard and the API'),
  app_url: kind.baseUrl().default('').describe('The address that people open, for links in alerts; turns the login on'),
  data_dir: kind.path().default('').describe("The folder for all state; the user's data folder if empty"),
  db_path: kind.path().default('').describe('The SQLite database; app.db in DATA_DIR if empty'),
  temporal_port: kind.port().default(7233).describe("The embedded Temporal server's port, on loopback"),
  temporal_ui_port: kind.port().default(8233).describe("The embedded Temporal Web's port, on loopback"),
  temporal_cli_path: kind.path().default('').describe('A Temporal CLI to use instead of fetching the pinned one'),
  temporal_address: kind
    .matching(/^(\w[\w.-]*|\[[\da-f:.]+\])(:\d{1,5})?$/i, 'a host and a port, such as temporal.example.com:7233')
    .default('')
    .describe('A Temporal server of your own, used instead of the embedded one'),
  temporal_namespace: kind.text().default('default').describe('The Temporal namespace'),
  temporal_task_queue: kind.text().default('burnin').describe('The Temporal task queue'),
  temporal_ui_url: kind.baseUrl().default('').describe('Where links to Temporal Web point; the embedded one if empty'),
  truenas_base_url: kind
    .baseUrl(['https', 'http', 'wss', 'ws'])
    .default('')
    .describe("The address of the TrueNAS API, for drives' pools and bays"),
  truenas_api_key: kind.token().default('').describe('The TrueNAS API key'),
  truenas_user: kind.text().default('').describe('The user who owns the TrueNAS API key'),
  truenas_verify_tls: kind.flag().default(true).describe("Whether to check TrueNAS's certificate"),
  poll_interval_seconds: kind
    .number({ min: 0.01, max: 3600, fractions: true })
    .default(12)
    .describe('How often the host and the drives under test are polled'),
  stale_threshold_seconds: kind
    .number({ min: 0.1, max: 86400, fractions: true })
    .default(45)
    .describe('How old the last poll can be before the data is called stale'),
  admin_token: kind.token().default('').describe('The token that can do everything; turns the login on'),
  readonly_token: kind.token().default('').describe('A token that can look and scrape, but change nothing'),
  allowed_ips: kind.networks().default([]).describe('The addresses and CIDR ranges that may connect; all if empty'),
  ssh_key_file: kind.path().default('').describe('A private key file, used when SSH_KEY is empty'),
  update_check_url: kind.url().default('').describe('A GitHub or Forgejo "latest release" URL'),
  alert_command: kind.command().default('').describe('A shell command that gets each alert as JSON on standard input'),
  log_level: kind
    .choice(
      ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'],
      [
        ['warning', 'warn'],
        ['critical', 'fatal'],
      ],
    )
    .default('info')
    .describe('The least severe messages to print'),
  log_format: kind.choice(['text', 'json']).default('text').describe('The form of each line that the app prints'),
});

const temperature = () => kind.number({ min: 1, max: 100, fractions: true });
const fingerprintIn = (text: string) => /SHA256:[A-Za-z\d+/]+/.exec(text)?.[0] ?? text;

/** These can also be saved in Settings. A saved value wins and applies at once. */
export const editableSettingsSchema = z.object({
  ssh_host: kind.host().default('').describe('The host that holds the drives'),
  ssh_port: kind.port().default(22).describe("The host's SSH port"),
  ssh_user: kind.text().default('root').describe('The user to log in as: root, or one who may use sudo'),
  ssh_password: kind.password().default('').describe('The password, for the login and for sudo'),
  ssh_key: kind.privateKey().default('').describe('The text of a private key'),
  ssh_key_passphrase: kind.password().default('').describe("The private key's passphrase"),
  ssh_host_key: kind
    .matching(/^SHA256:[A-Za-z\d+/]+$/, 'a fingerprint that starts with SHA256:, as ssh-keygen -l shows', fingerprintIn)
    .default('')
    .describe("The host's SHA256: fingerprint, pinned at first contact"),
  max_parallel_burnins: kind.number({ min: 1, max: 60 }).default(2).describe('How many burn-ins run at once'),
  bad_block_threshold: kind
    .number({ min: 0, max: 10000 })
    .default(0)
    .describe('How many bad 4096-byte blocks a drive may have and still pass'),
  stuck_job_hours: kind
    .number({ min: 0.0001, max: 8760, fractions: true })
    .default(24)
    .describe('How long a job may go without progress'),
  temp_warn_c: temperature().default(46).describe('The temperature at which a drive is shown as warm, in °C'),
  temp_crit_c: temperature().default(55).describe('The temperature at which a job pauses, in °C'),
  smtp_enabled: kind.flag().optional().describe('Whether email is sent; on once SMTP_HOST is set'),
  smtp_host: kind.host().default('').describe('The mail server'),
  smtp_mode: kind.choice(['starttls', 'ssl', 'plain']).default('starttls').describe('How the connection is encrypted'),
  smtp_port: kind.port().optional().describe("The mail server's port; 587, 465 or 25 by the mode unless set"),
  smtp_timeout: kind
    .number({ min: 0.1, max: 300, fractions: true })
    .default(30)
    .describe('How long to wait for the mail server, in seconds'),
  smtp_user: kind.text().default('').describe('The user on the mail server; no login if empty'),
  smtp_password: kind.password().default('').describe('The password on the mail server'),
  smtp_from: kind.mailbox().default('').describe("The sender's address"),
  smtp_to: kind.mailboxes().default('').describe('The recipients, separated by commas'),
  smtp_daily_report: kind.flag().default(true).describe('Whether a report is sent each day'),
  smtp_report_hour: kind.number({ min: 0, max: 23 }).default(8).describe("The daily report's hour, in local time"),
  smtp_alert_on_fail: kind.flag().default(true).describe('Whether failures and other problems send an email'),
  smtp_alert_on_pass: kind.flag().default(false).describe('Whether a passed burn-in sends an email'),
  webhook_url: kind.url().default('').describe('The URL that alerts are posted to'),
  webhook_format: kind
    .choice(['auto', 'json', 'slack', 'discord', 'ntfy'])
    .default('auto')
    .describe("The form of a webhook's body; auto goes by the URL"),
  alert_repeat: kind
    .choice(['once', 'daily', 'diminishing'])
    .default('once')
    .describe('How often an alert about a lasting problem is repeated'),
});

export const settingsSchema = startupSettingsSchema.extend(editableSettingsSchema.shape);

export type Settings = Required<z.infer<typeof settingsSchema>>;
export type SettingName = keyof Settings;
export type EditableName = keyof typeof editableSettingsSchema.shape;

export const SETTING_NAMES = settingsSchema.keyof().options;
export const EDITABLE_NAMES = editableSettingsSchema.keyof().options;

/** In no reply, log or audit entry. A command line often holds a token, so it counts. */
export const SECRET_NAMES = [
  'ssh_password',
  'ssh_key',
  'ssh_key_passphrase',
  'smtp_password',
  'webhook_url',
  'truenas_api_key',
  'admin_token',
  'readonly_token',
  'alert_command',
] as const satisfies readonly SettingName[];
export type SecretName = (typeof SECRET_NAMES)[number];

export const isSetting = (name: string): name is SettingName => Object.hasOwn(settingsSchema.shape, name);
export const isSecret = (name: string): name is SecretName => SECRET_NAMES.some((secret) => secret === name);
export const isEditable = (name: string): name is EditableName => Object.hasOwn(editableSettingsSchema.shape, name);

export const SMTP_PORTS = { starttls: 587, ssl: 465, plain: 25 } as const;
const COMFORTABLE_PARALLEL_BURNINS = 8;

/** Values that are allowed but unwise, as sentences. */
export function settingsWarnings({ max_parallel_burnins: parallel }: Pick<Settings, 'max_parallel_burnins'>): string[] {
  if (parallel <= COMFORTABLE_PARALLEL_BURNINS) return [];
  return [
    `${parallel} burn-ins at once is more than ${COMFORTABLE_PARALLEL_BURNINS}: check that the host's cooling, power supply and controller can take it.`,
  ];
}

export const isLoopback = (host: string): boolean => /^(localhost|::1|127(\.\d{1,3}){3})$/i.test(host);

export const needsLogin = (settings: Pick<Settings, 'app_host' | 'app_url' | 'admin_token'>): boolean =>
  !isLoopback(settings.app_host) || settings.app_url !== '' || settings.admin_token !== '';
