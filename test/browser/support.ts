import axe from 'axe-core';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { startApi } from '../api/support.ts';
import { startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import { launchChromium } from './chromium.ts';
import { seedShelf } from './seed.ts';

export const DESKTOP = { width: 1440, height: 900 };
export const PHONE = { width: 390, height: 844 };

/** What the browser itself logs when the app refuses a request, or is away. */
export const REFUSED = /Failed to load resource: the server responded with a status of 4/;
export const AWAY = /net::ERR_|WebSocket connection|status of 503/;

/** For a test file: one Chromium. */
export function useBrowser() {
  const pagesDir = process.env.TEST_PAGES;
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  /** The test fails on any console error that isn't `expected`, and on any request that leaves the app. */
  async function open(
    address: string,
    { viewport = DESKTOP, hasTouch = false, expected = [] as RegExp[] } = {},
  ): Promise<Page> {
    const context = await browser.newContext({ viewport, hasTouch, locale: 'en-GB', timezoneId: 'UTC' });
    context.setDefaultTimeout(90_000);
    const page = await context.newPage();
    const problems: string[] = [];
    const staysHome = (url: string) =>
      /^(data|blob):/.test(url) || new URL(url).host === new URL(address).host || problems.push(`A request to ${url}`);
    context.on('request', (request) => staysHome(request.url()));
    page.on('websocket', (socket) => staysHome(socket.url()));
    page.on('pageerror', (error) => problems.push(String(error.stack)));
    page.on('console', (message) => {
      if (message.type() === 'error' && !expected.some((known) => known.test(message.text())))
        problems.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });
    await page.goto(address);
    return page;
  }

  /** The real API and store with no engine behind them, for a test that seeds its own state. */
  const serve = ({ environment = {}, ...options } = {}) =>
    startApi({
      pagesDir,
      schedules: { list: async () => [] },
      environment: { ssh_host: 'nas', stale_threshold_seconds: 86_400, ...environment },
      ...options,
    });

  async function serveShelf(options = {}) {
    const api = await serve(options);
    return { ...api, ...seedShelf(api.store) };
  }

  /** For a test file: the whole app, and a simulated host with these drives. Unless `setUp`, it knows of no host. */
  function useApp(drives, { env = {}, setUp = true } = {}) {
    const world = { host: null, app: null };
    beforeAll(async () => {
      world.host = await startSimulatedHost({ drives });
      const variables = { ...(setUp && world.host.env), POLL_INTERVAL_SECONDS: '1', ...env };
      world.app = await startTestApp(variables, { pagesDir });
      if (setUp) await until(async () => (await world.app.http.read('drives')).length === drives.length);
    });
    afterAll(async () => {
      await world.app?.close();
      await world.host?.close();
    });
    return world;
  }

  return { open, serve, serveShelf, useApp };
}

export const button = (within: Page | Locator, name: string | RegExp) =>
  within.getByRole('button', { name, exact: true });
export const rowOf = (page: Page, serial: string) => page.locator('.drive-table tbody tr', { hasText: serial });
export const region = (within: Page | Locator, name: string) => within.getByRole('region', { name, exact: true });
export const linesOf = async (list: Locator) =>
  (await list.getByRole('listitem').allInnerTexts()).map((line) => line.replace(/\s+/g, ' ').trim());
export const topDialog = (page: Page) => page.getByRole('dialog').last();
export const sees = (within: Page | Locator, text: string | RegExp) =>
  within.getByText(text).filter({ visible: true }).first().waitFor();
export const hasFocus = (target: Locator) => target.evaluate((element) => element === document.activeElement);

/** Presses Tab or Shift+Tab until the focus is there, which fails if a keyboard can't reach it. */
export async function tabTo(page: Page, target: Locator): Promise<void> {
  const element = await target.elementHandle();
  const nextKey = () =>
    element.evaluate((wanted) => {
      if (wanted === document.activeElement) return null;
      const isAhead = document.activeElement.compareDocumentPosition(wanted) & Node.DOCUMENT_POSITION_FOLLOWING;
      return isAhead ? 'Tab' : 'Shift+Tab';
    });
  for (let presses = 0, key = await nextKey(); key; presses++, key = await nextKey()) {
    expect(presses, `Tab presses on the way to ${target}`).toBeLessThan(150);
    await page.keyboard.press(key);
  }
}

export async function press(page: Page, target: Locator, key = 'Enter'): Promise<void> {
  await tabTo(page, target);
  await page.keyboard.press(key);
}

export async function type(page: Page, field: Locator, text: string): Promise<void> {
  await press(page, field, 'ControlOrMeta+a');
  await page.keyboard.type(text);
}

export async function logIn(page: Page, token: string): Promise<void> {
  await page.getByLabel(/token/i).fill(token);
  await page.keyboard.press('Enter');
}

/** How many pages it prints on. */
export const pagesOf = async (page: Page, format: string) =>
  (await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g).length;

/** axe-core finds nothing serious, and nothing sticks out sideways. */
export async function expectSound(page: Page): Promise<void> {
  await page.locator('.loading').first().waitFor({ state: 'detached' });
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
  expect(serious, page.url()).toEqual([]);
  const tooWide = await page
    .locator('html, .dialog-body')
    .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.nodeName));
  expect(tooWide, page.url()).toEqual([]);
}
