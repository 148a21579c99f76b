import { expect, test } from 'vitest';
import { TOKENS } from '../api/support.ts';
import { endless } from './specs.ts';
import { AWAY, button, expectSound, hasFocus, logIn, press, rowOf, sees, tabTo, useBrowser } from './support.ts';

const { open, useApp } = useBrowser();
const world = useApp([endless('LONG1')], { env: { ADMIN_TOKEN: TOKENS.admin_token } });

async function openLoggedIn(path) {
  const page = await open(world.app.url + path, { expected: [AWAY] });
  await logIn(page, TOKENS.admin_token);
  return page;
}

test('the terminal runs a command, follows the window, and comes back after a lost connection', async () => {
  const page = await openLoggedIn('/?drive=LONG1');
  const status = page.locator('.terminal-tab').getByRole('status');
  const lines = async () => (await page.locator('.xterm-rows > div').allInnerTexts()).map((line) => line.trim());
  async function run(command) {
    await expect.poll(async () => (await lines()).findLast(Boolean)).toBe('root@simulated:~#');
    await page.keyboard.type(`${command}\n`);
    await expect.poll(async () => (await lines()).filter(Boolean).at(-3)).toContain(command);
    return (await lines()).filter(Boolean).at(-2);
  }

  await press(page, page.getByRole('tab', { name: 'Burn-in' }), 'ArrowLeft');
  await tabTo(page, page.getByLabel('Terminal input'));
  expect(await run('echo größe')).toBe('größe');
  const [rows, columns] = (await run('stty size')).split(' ').map(Number);
  expect(rows).toBe((await lines()).length);

  await page.setViewportSize({ width: 480, height: 700 });
  await expect.poll(async () => (await lines()).length).toBeLessThan(rows);
  const [fewerRows, fewerColumns] = (await run('stty -a')).split(' ').map(Number);
  expect([fewerRows, fewerColumns < columns]).toEqual([(await lines()).length, true]);

  world.host.setNetwork('down');
  await sees(status, 'Disconnected. The connection to the host was lost.');
  world.host.setNetwork('up');
  await expect.poll(async () => (await lines()).filter((line) => line.startsWith('This host'))).toHaveLength(2);
  expect(await run('whoami')).toBe('root');
  expect(await lines()).toContain('größe');

  await page.keyboard.type('exit\n');
  await sees(status, 'Disconnected. The shell ended.');
  await page.keyboard.press('Shift+Tab');
  expect(await hasFocus(button(page, 'Reconnect'))).toBe(true);
  await page.keyboard.press('Enter');
  expect(await run('hostname')).toBe('simulated');
});

test('the page says when the host or the app is away, recovers by itself, and keeps what was being typed', async () => {
  const { app, host } = world;
  await app.http.post('burnin/start', { drive_ids: ['LONG1'], confirm_serials: ['LONG1'] });
  const page = await openLoggedIn('/');
  const row = rowOf(page, 'LONG1');
  const percent = async () => Number.parseFloat(await row.locator('.job-progress strong').innerText());
  async function goesOn() {
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await sees(row, /Surface scan · /);
    await expect.poll(percent).toBeGreaterThan(await percent());
  }
  await goesOn();
  await page.getByLabel('Location of LONG1').pressSequentially('Shelf 2, ');

  host.setNetwork('down');
  await sees(page.getByRole('alert'), 'The host has been away since');
  await sees(row, 'It goes on when the host is back.');
  await expectSound(page);
  host.setNetwork('up');
  await goesOn();

  await app.stop();
  await sees(page.getByRole('alert'), "The app doesn't answer.");
  await app.start();
  await goesOn();

  await page.keyboard.type('bay 4\n');
  await expect.poll(async () => (await app.http.read('drives/LONG1')).location).toBe('Shelf 2, bay 4');
});
