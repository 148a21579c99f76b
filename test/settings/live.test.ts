import { describe, expect, test, vi } from 'vitest';
import { createLiveSettings } from '../../src/store/live-settings.ts';
import { openStore } from '../../src/store/store.ts';

function setUp(environment = {}, locked = {}) {
  const store = openStore(':memory:');
  const restart = (next = environment) => createLiveSettings({ store, environment: next, locked });
  return { store, restart, settings: restart() };
}

test('a saved value wins, applies at once and outlasts a restart; null goes back', () => {
  const { settings, restart } = setUp({ max_parallel_burnins: '4', smtp_user: 'mail' });
  const listener = vi.fn();
  const unsubscribe = settings.onChange(listener);
  settings.save({ max_parallel_burnins: '6', smtp_user: '' });
  expect(settings.current()).toMatchObject({ max_parallel_burnins: 6, smtp_user: '' });
  expect(restart().current()).toEqual(settings.current());

  unsubscribe();
  settings.save({ max_parallel_burnins: null, smtp_user: null });
  expect(restart().current()).toMatchObject({ max_parallel_burnins: 4, smtp_user: 'mail' });
  expect(listener).toHaveBeenCalledOnce();
});

test('a preview saves nothing', () => {
  const { settings, store } = setUp();
  expect(settings.preview({ smtp_mode: 'ssl' }).smtp_port).toBe(465);
  expect(settings.current().smtp_port).toBe(587);
  expect(store.settings.all()).toEqual({});
});

test.each([
  [{ max_paralel_burnins: 3 }, 'max_paralel_burnins is not a setting'],
  [JSON.parse('{"__proto__": 3}'), '__proto__ is not a setting'],
  [{ alert_command: 'true' }, 'alert_command needs a restart: set ALERT_COMMAND'],
  [{ APP_PORT: 9000 }, 'APP_PORT needs a restart: set APP_PORT'],
  [{ SSH_HOST: 'nas' }, 'as ssh_host'],
  [{ temp_crit_c: 40 }, 'temp_warn_c must be below temp_crit_c'],
  [{ ssh_port: 0 }, 'ssh_port must be'],
])('%j is refused, and what came with it is not saved', (bad, message) => {
  const { settings, store } = setUp();
  expect(() => settings.save({ smtp_user: 'fine', ...bad })).toThrow(message);
  expect(settings.current().smtp_user).toBe('');
  expect(store.settings.all()).toEqual({});
});

test('the audit names what changed, and holds no secret', () => {
  const { settings, store } = setUp();
  const changes = { ssh_password: 'hunter2', webhook_url: 'https://hooks.example.com/hunter2', temp_warn_c: 40 };
  settings.save({ ...changes, ssh_port: 22 }, 'night shift');
  settings.save(changes);
  expect(store.audit.list({ limit: 9 })).toMatchObject([
    {
      event: 'settings_changed',
      operator: 'night shift',
      message: 'Changed ssh_password, temp_warn_c to 40, webhook_url.',
    },
  ]);
});

test('a locked setting keeps its value, whatever was saved before', () => {
  const { settings, store, restart } = setUp({ ssh_host: 'simulated' }, { ssh_host: 'this is the demo' });
  expect(() => settings.preview({ ssh_host: 'nas' })).toThrow("ssh_host can't be changed: this is the demo.");
  store.settings.set('ssh_host', 'nas');
  expect(restart().current().ssh_host).toBe('simulated');
});

describe.each([
  ['ssh_password', 'ssh_host', 'secret'],
  ['smtp_password', 'smtp_host', 'secret'],
  ['ssh_host_key', 'ssh_host', 'SHA256:abc'],
])('%s belongs to its host', (name, host, value) => {
  const ways = {
    'saved with its host': [{}, { [host]: 'one', [name]: value }],
    "saved for the environment's host": [{ [host]: 'one' }, { [name]: value }],
    'from the environment with its host': [{ [host]: 'one', [name]: value }, {}],
    'from the environment for a saved host': [{ [name]: value }, { [host]: 'one' }],
  };
  test.each(Object.entries(ways))('%s', (_, [environment, saved]) => {
    const { settings, restart } = setUp(environment);
    settings.save(saved);
    expect(settings.preview({ [host]: 'ONE' })[name]).toBe(value);
    expect(settings.preview({ [host]: 'two' })[name]).toBe('');
    expect(settings.preview({ [host]: 'two', [name]: `${value}2` })[name]).toBe(`${value}2`);

    settings.save({ [host]: '' });
    settings.save({ [host]: 'two' });
    expect(settings.current()[name]).toBe('');
    expect(restart().current()[name]).toBe('');
    expect(restart().preview({ [host]: 'one' })[name]).toBe(value);
  });

  test('also when the environment names another at the next start', () => {
    const { settings, restart } = setUp({ [host]: 'one' });
    settings.save({ [name]: value });
    expect(restart({ [host]: 'two' }).current()[name]).toBe('');
  });

  test('which is the first one set, if there was none', () => {
    const { settings } = setUp();
    settings.save({ [name]: value });
    settings.save({ [host]: 'one' });
    expect(settings.current()[name]).toBe(value);
    expect(settings.preview({ [host]: 'two' })[name]).toBe('');
  });
});

test('a host key belongs to its port too', () => {
  const { settings } = setUp({ ssh_host: 'one', ssh_password: 'secret' });
  settings.save({ ssh_host_key: 'SHA256:abc' });
  expect(settings.preview({ ssh_port: 2222 })).toMatchObject({ ssh_host_key: '', ssh_password: 'secret' });
});
