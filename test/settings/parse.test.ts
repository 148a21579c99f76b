import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseSettings, SettingsError } from '../../src/domain/settings/parse.ts';
import { needsLogin, SECRET_NAMES, SETTING_NAMES, settingsWarnings } from '../../src/domain/settings/settings.ts';

function problemsOf(values) {
  try {
    parseSettings(values);
  } catch (error) {
    if (error instanceof SettingsError) return error.fields;
    throw error;
  }
  return [];
}

const KEY = '-----BEGIN KEY-----\nAAAA\nBBBB\n-----END KEY-----\n';
const FINGERPRINT = `SHA256:${'a+/Z'.repeat(10)}abc`;

test('every setting has a value when nothing is set', () => {
  const settings = parseSettings();
  expect(SETTING_NAMES.filter((name) => settings[name] === undefined)).toEqual([]);
  expect(settings).toMatchObject({ app_host: '127.0.0.1', app_port: 8080, ssh_user: 'root', smtp_enabled: false });
});

describe('as people paste them', () => {
  test.each([
    ['ssh_host', ' "nas.local"\r\n', 'nas.local'],
    ['ssh_host', '[fd00::1]', 'fd00::1'],
    ['ssh_user', '“admin”', 'admin'],
    ['ssh_user', ' ', 'root'],
    ['ssh_port', "'2222' \r", 2222],
    ['ssh_port', '', 22],
    ['stuck_job_hours', '.5', 0.5],
    ['poll_interval_seconds', '0.1', 0.1],
    ['smtp_alert_on_pass', 'TRUE', true],
    ['smtp_alert_on_pass', ' "yes" ', true],
    ['smtp_alert_on_fail', 'Off', false],
    ['smtp_alert_on_fail', 0, false],
    ['smtp_mode', 'SSL\r', 'ssl'],
    ['log_level', 'WARNING', 'warn'],
    ['log_level', ' Critical', 'fatal'],
    ['smtp_to', 'a@x.org;b@x.org\r\nc@x.org d@localhost,', 'a@x.org, b@x.org, c@x.org, d@localhost'],
    ['smtp_to', '"a@x.org", "b@x.org"', 'a@x.org, b@x.org'],
    ['smtp_to', ['a@x.org', '"Night, shift" <b@x.org>'], 'a@x.org, "Night, shift" <b@x.org>'],
    ['smtp_from', 'Burn-in <nas@x.org>', 'Burn-in <nas@x.org>'],
    ['allowed_ips', '"10.0.0.0/8, ::1 192.168.1.5"', ['10.0.0.0/8', '::1', '192.168.1.5']],
    ['app_url', 'https://burnin.example.com/', 'https://burnin.example.com'],
    ['ssh_key', KEY.replaceAll('\n', '\r\n'), KEY],
    ['ssh_key', `"${KEY.replaceAll('\n', '\\n')}"`, KEY],
    ['ssh_key', KEY.replace(/^/gm, '    ').trimEnd(), KEY],
    ['ssh_host_key', `256 ${FINGERPRINT} root@nas (ED25519)`, FINGERPRINT],
    ['ssh_password', ' "p w" \r\n', ' "p w" '],
    ['alert_command', '"/my dir/notify" "a b"', '"/my dir/notify" "a b"'],
  ])('%s = %j', (name, given, clean) => {
    expect(parseSettings({ [name]: given })[name]).toEqual(clean);
    expect(parseSettings({ [name]: clean })[name]).toEqual(clean);
  });
});

describe('a bad value is named, with what is allowed', () => {
  test.each([
    ['max_parallel_burnins', 'lots', 'a whole number from 1 to 60, not "lots"'],
    ['max_parallel_burnins', 1.5, 'a whole number'],
    ['max_parallel_burnins', true, 'a whole number'],
    ['ssh_port', '0x16', 'from 1 to 65535'],
    ['stuck_job_hours', '1,5', 'a number from'],
    ['smtp_mode', 'tls', 'one of starttls, ssl, plain'],
    ['smtp_enabled', 'maybe', 'true or false'],
    ['ssh_host', 'root@nas:22', 'with no user, port or scheme'],
    ['ssh_host', '-oProxyCommand=x', 'a host name'],
    ['ssh_user', 'a\nb', 'one line'],
    ['smtp_from', 'a@x.org\r\nBcc: b@x.org', 'an email address'],
    ['smtp_to', 'a@x.org, nobody', 'email addresses'],
    ['webhook_url', 'file:///etc/passwd', 'http:// or https://'],
    ['allowed_ips', '10.0.0.0/33', 'CIDR'],
    ['ssh_host_key', 'MD5:aa:bb', 'SHA256:'],
    ['temporal_address', 'http://temporal:7233', 'a host and a port'],
    ['temp_warn_c', 55, 'below temp_crit_c'],
  ])('%s = %j', (name, given, allowed) => {
    expect(problemsOf({ [name]: given })).toEqual([{ name, message: expect.stringContaining(allowed) }]);
  });

  test.each([
    ['max_parallel_burnins', 1, 0],
    ['max_parallel_burnins', 60, 61],
    ['bad_block_threshold', 0, -1],
    ['bad_block_threshold', 10000, 10001],
    ['smtp_report_hour', 23, 24],
    ['stuck_job_hours', 0.001, 0],
    ['ssh_user', 'a'.repeat(255), 'a'.repeat(256)],
    ['ssh_key', 'a'.repeat(19_999), 'a'.repeat(20_001)],
  ])('%s has its limit', (name, inside, outside) => {
    expect(problemsOf({ [name]: inside })).toEqual([]);
    expect(problemsOf({ [name]: outside })).toMatchObject([{ name }]);
  });

  test('all at once', () => {
    expect(problemsOf({ app_port: 'x', smtp_mode: 'y' }).map(({ name }) => name)).toEqual(['app_port', 'smtp_mode']);
  });

  test.each(SECRET_NAMES.filter((name) => name !== 'ssh_key'))('without the value of %s', (name) => {
    const [{ message }] = problemsOf({ [name]: 'hunter2\0x' });
    expect(message).not.toContain('hunter2');
  });

  test('and nothing else is ever thrown', () => {
    const anySetting = fc.property(fc.constantFrom(...SETTING_NAMES), fc.jsonValue(), (name, value) => {
      for (const { message } of problemsOf({ [name]: value })) expect(message).toMatch(/^\w+ must [^\n]+\.$/);
    });
    fc.assert(anySetting, { seed: 1, numRuns: 1000 });
  });
});

test('the SMTP port follows the mode unless it is set, and a host turns email on', () => {
  expect(['starttls', 'ssl', 'plain'].map((smtp_mode) => parseSettings({ smtp_mode }).smtp_port)).toEqual([
    587, 465, 25,
  ]);
  expect(parseSettings({ smtp_mode: 'ssl', smtp_port: 2525 }).smtp_port).toBe(2525);
  expect(parseSettings({ smtp_host: 'mail' }).smtp_enabled).toBe(true);
  expect(parseSettings({ smtp_host: 'mail', smtp_enabled: 'no' }).smtp_enabled).toBe(false);
});

test('more than 8 burn-ins at once bring a warning', () => {
  expect(settingsWarnings({ max_parallel_burnins: 8 })).toEqual([]);
  expect(settingsWarnings({ max_parallel_burnins: 9 })).toEqual([expect.stringContaining('more than 8')]);
});

test.each([
  [{}, false],
  [{ app_host: '::1' }, false],
  [{ app_host: '0.0.0.0' }, true],
  [{ app_host: '127.0.0.1.example.com' }, true],
  [{ app_url: 'https://burnin.example.com' }, true],
  [{ admin_token: 'x' }, true],
])('a login is needed for %j: %s', (values, needed) => {
  expect(needsLogin(parseSettings(values))).toBe(needed);
});
