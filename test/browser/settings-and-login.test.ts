import { describe, expect, test } from 'vitest';
import { EDITABLE_NAMES } from '../../src/domain/settings/settings.ts';
import { TOKENS } from '../api/support.ts';
import { button, expectSound, hasFocus, logIn, REFUSED, sees, useBrowser } from './support.ts';

const { open, serve, serveShelf } = useBrowser();

test('Settings names a refused field, keeps what was typed, and tries values before they are saved', async () => {
  const tried = [];
  const testWebhook = async ({ webhook_url }) => {
    tried.push(webhook_url);
    return { ok: true, error: null };
  };
  const { url, settings } = await serve({ testWebhook });
  const page = await open(`${url}/settings`, { expected: [REFUSED] });
  const burnIn = page.getByRole('region', { name: 'Burn-in' });
  await sees(burnIn, 'A surface scan erases the whole drive.');
  await sees(page.getByRole('banner'), 'v1.2.3');
  const names = await page.locator('main form [name]').evaluateAll((fields) => fields.map(({ name }) => name));
  expect(names.toSorted()).toEqual(EDITABLE_NAMES.toSorted());

  await burnIn.getByLabel('Burn-ins at once').fill('61');
  await burnIn.getByLabel('Stuck after').fill('0.5');
  await button(burnIn, 'Save').click();
  await sees(burnIn, 'Nothing was saved. Check: Burn-ins at once.');
  await expect.poll(() => hasFocus(burnIn.getByLabel('Burn-ins at once'))).toBe(true);
  await burnIn.getByLabel('Burn-ins at once').fill('12');
  await page.keyboard.press('Enter');
  await sees(burnIn, '12 burn-ins at once is more than 8');
  expect(settings.current()).toMatchObject({ max_parallel_burnins: 12, stuck_job_hours: 0.5 });

  const webhook = page.getByRole('region', { name: 'Webhook' });
  const address = `${url}/hook`;
  await webhook.getByLabel('Webhook URL').fill(address);
  await button(webhook, 'Send a test alert').click();
  await sees(webhook, 'The webhook took the test alert.');
  expect([tried, settings.current().webhook_url]).toEqual([[address], '']);
  await button(webhook, 'Save').click();
  await button(webhook, 'Remove Webhook URL').waitFor();
  expect([settings.current().webhook_url, await webhook.locator('input').inputValue()]).toEqual([address, '']);
  await button(webhook, 'Remove Webhook URL').click();
  await button(webhook, 'Save').click();
  await expect.poll(() => settings.current().webhook_url).toBe('');

  await button(page, 'Check for updates').click();
  await sees(page, 'To check, set UPDATE_CHECK_URL');
});

describe('the login', () => {
  test('refuses a wrong token, leads back to the link, and is asked for again when the session ends', async () => {
    const { url } = await serveShelf({ environment: TOKENS });
    const page = await open(`${url}/history?serial=SHELF002`, { expected: [REFUSED] });
    await expectSound(page);
    await logIn(page, 'wrong');
    await page.getByRole('alert').waitFor();
    await logIn(page, TOKENS.admin_token);
    await sees(page, 'SURFACE VALIDATE');

    await page.context().clearCookies();
    await page.waitForURL(/\/login/);
    await logIn(page, TOKENS.admin_token);
    await page.waitForURL(`${url}/history?serial=SHELF002`);
    await button(page, 'Log out').click();
    await page.waitForURL(/\/login/);
    await page.goto(url);
    expect(page.url()).toContain('/login');
  });

  test('shows the read-only role no control that it may not use', async () => {
    const weekly = { id: 'self-test-1', type: 'short', drive_ids: null, description: 'On Mondays', time_zone: 'UTC' };
    const { url, running } = await serveShelf({ environment: TOKENS, schedules: { list: async () => [weekly] } });
    const page = await open(url);
    await logIn(page, TOKENS.readonly_token);
    await sees(page, 'Read-only');
    const views = {
      '/': 'SHELF006',
      '/?drive=SHELF003&tab=terminal': 'Plots and report',
      [`/jobs/${running.id}`]: 'Stages',
      '/settings': 'On Mondays',
    };
    for (const [path, text] of Object.entries(views)) {
      await page.goto(url + path);
      await sees(page, text);
      const changing = /Burn in|Cancel|Reset|Short|Long|Save|Test|Generate|Terminal|Locate|Light|Add|Edit|Remove/;
      expect(await page.locator('main button').filter({ hasText: changing }).allTextContents()).toEqual([]);
      expect(await page.locator('main :is(textarea, select, .location-input, table input)').count()).toBe(0);
    }
  });
});
