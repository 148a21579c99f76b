import type { EditableName } from '../../domain/settings/settings.ts';

export type Group = 'host' | 'burn-in' | 'email' | 'webhook';

export interface FieldSpec {
  group: Group;
  label: string;
  hint?: string;
  kind?: 'number' | 'switch' | 'secret' | 'key';
  choices?: Record<string, string>;
  wide?: boolean;
}

/** In the order shown. The type makes a new editable setting need a field. */
const EDITABLE_FIELDS: Record<EditableName, FieldSpec> = {
  ssh_host: { group: 'host', label: 'Host', hint: 'A name or an IP address' },
  ssh_port: { group: 'host', label: 'SSH port', kind: 'number' },
  ssh_user: { group: 'host', label: 'User', hint: 'root, or a user who may use sudo' },
  ssh_key: { group: 'host', label: 'Private key', kind: 'key', wide: true },
  ssh_key_passphrase: { group: 'host', label: 'Key passphrase', kind: 'secret' },
  ssh_password: { group: 'host', label: 'SSH password', kind: 'secret', hint: 'For the login, and for sudo' },
  ssh_host_key: {
    group: 'host',
    label: 'Host key fingerprint',
    hint: 'Pinned at first contact. A host that shows another key is refused.',
    wide: true,
  },

  max_parallel_burnins: {
    group: 'burn-in',
    label: 'Burn-ins at once',
    kind: 'number',
    hint: 'Up to 60. Above 8, mind the cooling and the power supply.',
  },
  bad_block_threshold: {
    group: 'burn-in',
    label: 'Bad block threshold',
    kind: 'number',
    hint: 'A drive with more bad 4096-byte blocks fails.',
  },
  stuck_job_hours: {
    group: 'burn-in',
    label: 'Stuck after (hours)',
    kind: 'number',
    hint: 'A job with no progress for this long ends with no verdict.',
  },
  temp_warn_c: { group: 'burn-in', label: 'Warm at (°C)', kind: 'number', hint: 'NVMe drives use their own limits.' },
  temp_crit_c: { group: 'burn-in', label: 'Pause at (°C)', kind: 'number', hint: 'A job goes on at 5 °C below this.' },

  smtp_enabled: { group: 'email', label: 'Send email', kind: 'switch', wide: true },
  smtp_host: { group: 'email', label: 'Mail server' },
  smtp_mode: { group: 'email', label: 'Encryption', choices: { starttls: 'STARTTLS', ssl: 'SSL/TLS', plain: 'None' } },
  smtp_port: { group: 'email', label: 'Mail port', kind: 'number', hint: 'Follows the encryption unless you set it' },
  smtp_user: { group: 'email', label: 'Mail user' },
  smtp_password: { group: 'email', label: 'Mail password', kind: 'secret' },
  smtp_timeout: { group: 'email', label: 'Timeout (seconds)', kind: 'number' },
  smtp_from: { group: 'email', label: 'From' },
  smtp_to: { group: 'email', label: 'To', hint: 'Separate several with commas' },
  smtp_report_hour: {
    group: 'email',
    label: 'Hour of the daily report',
    kind: 'number',
    hint: "0 to 23, in the app's local time",
  },
  smtp_alert_on_fail: { group: 'email', label: 'Email on failures and other problems', kind: 'switch' },
  smtp_alert_on_pass: { group: 'email', label: 'Email on a pass', kind: 'switch' },
  smtp_daily_report: { group: 'email', label: 'Email a daily report', kind: 'switch' },

  webhook_url: { group: 'webhook', label: 'Webhook URL', kind: 'secret', wide: true },
  webhook_format: {
    group: 'webhook',
    label: 'Format',
    choices: { auto: 'By the URL', json: 'JSON', slack: 'Slack', discord: 'Discord', ntfy: 'ntfy' },
  },
  alert_repeat: {
    group: 'webhook',
    label: 'Repeat alerts',
    hint: 'About a lasting problem, by email too',
    choices: { once: 'Never', daily: 'Daily', diminishing: 'Less and less often' },
  },
};

export const EDITABLE = Object.keys(EDITABLE_FIELDS) as EditableName[];

/** Editable for an added host. Those of the host `default` come from the environment. */
const TRUENAS_FIELDS = {
  truenas_base_url: { group: 'host', label: 'TrueNAS address', hint: "Optional, for drives' pools and bays" },
  truenas_api_key: { group: 'host', label: 'TrueNAS API key', kind: 'secret' },
  truenas_user: { group: 'host', label: 'TrueNAS user', hint: 'Who owns the API key' },
  truenas_verify_tls: { group: 'host', label: "Check TrueNAS's certificate", kind: 'switch', wide: true },
} satisfies Record<string, FieldSpec>;

export const TRUENAS = Object.keys(TRUENAS_FIELDS) as (keyof typeof TRUENAS_FIELDS)[];

export type FieldName = EditableName | keyof typeof TRUENAS_FIELDS;
export const FIELDS: Record<FieldName, FieldSpec> = { ...EDITABLE_FIELDS, ...TRUENAS_FIELDS };

export const inGroup = (group: Group): EditableName[] => EDITABLE.filter((name) => FIELDS[name].group === group);
export const KEY_NAMES: FieldName[] = ['ssh_key', 'ssh_key_passphrase'];
