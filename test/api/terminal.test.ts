import { once } from 'node:events';
import { Duplex, PassThrough } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MAX_BODY_BYTES, MAX_TERMINALS, TERMINAL_CLOSE } from '../../src/api/schemas/constants.ts';
import { expectError, startApi } from './support.ts';

const resize = (cols, rows) => JSON.stringify({ type: 'resize', cols, rows });
const echo = () => Object.assign(new PassThrough(), { resize: vi.fn() });

/** The shell opens only once the test lets it. */
function slowly(shell) {
  let allow = () => {};
  const opened = new Promise((resolve) => {
    allow = () => resolve(shell);
  });
  return { allow, openTerminal: vi.fn(() => opened) };
}

async function roundTrip(socket) {
  socket.ping();
  await once(socket, 'pong');
}

test('bytes go both ways, with those and the size that were sent before the shell opened', async () => {
  const shell = echo();
  const { allow, openTerminal } = slowly(shell);
  const api = await startApi({ openTerminal });
  const { socket, output, frames } = await api.terminal({}, '?cols=100&rows=30');
  socket.send(Buffer.from([0xff, 0x00]));
  socket.send(resize(120, 40));
  await roundTrip(socket);
  allow();
  await expect.poll(() => shell.resize.mock.calls).toEqual([[120, 40]]);
  socket.send(resize(1000, 1));
  socket.send(Buffer.from('ls'));

  await expect.poll(() => output().toString('latin1')).toBe('\xff\0ls');
  expect(frames.every(({ isBinary }) => isBinary)).toBe(true);
  expect(openTerminal.mock.calls).toEqual([[{ cols: 100, rows: 30 }]]);
  expect(shell.resize).toHaveBeenLastCalledWith(1000, 1);
  expect((await api.get('audit')).body).toMatchObject([
    { event: 'terminal_opened', message: expect.stringContaining('127.0.0.1') },
  ]);
  socket.close();
  await once(shell, 'close');
});

test('a shell that opens after its client has gone is closed', async () => {
  const shell = echo();
  const { allow, openTerminal } = slowly(shell);
  const { socket, closed } = await (await startApi({ openTerminal })).terminal();
  socket.close();
  await closed;
  allow();
  await expect.poll(() => shell.destroyed).toBe(true);
});

test('a shell that ends closes the socket after its last words', async () => {
  const shell = echo();
  const { closed, output } = await (await startApi({ openTerminal: async () => shell })).terminal();
  shell.end('logout');
  expect((await closed).code).toBe(TERMINAL_CLOSE.shellEnded);
  expect(`${output()}`).toBe('logout');
});

test('a host that is away is explained in full', async () => {
  const why = `The host is away. ${'é'.repeat(200)}`;
  const api = await startApi({ openTerminal: () => Promise.reject(new Error(why)) });
  const { closed, output } = await api.terminal();
  expect(await closed).toEqual({ code: TERMINAL_CLOSE.hostError, reason: why.slice(0, 70) });
  expect(`${output()}`).toContain(why);
  expect((await api.get('audit')).body).toEqual([]);
});

test.each(['ls', resize(0, 24), resize(80, 1001), resize('80', 24), resize(80.5, 24)])(
  'the text frame %s reaches no shell',
  async (frame) => {
    const shell = echo();
    const { socket, closed, frames } = await (await startApi({ openTerminal: async () => shell })).terminal();
    socket.send(frame);
    expect((await closed).code).toBe(TERMINAL_CLOSE.badFrame);
    expect([frames, shell.resize.mock.calls]).toEqual([[], []]);
  },
);

test('terminals and frames are limited', async () => {
  const api = await startApi({ openTerminal: async () => echo() });
  expectError(await api.get('/ws/terminal'), 400, 'not_a_websocket');
  expect((await api.terminal({}, '?cols=0')).status).toBe(400);
  const open = [];
  while (open.length < MAX_TERMINALS) open.push(await api.terminal());
  expect(open.map(({ status }) => status)).toEqual(Array(MAX_TERMINALS).fill(101));
  expect((await api.terminal()).status).toBe(503);
  expectError(await api.get('/ws/terminal'), 503, 'too_many_terminals');

  const [{ socket, output, closed }] = open;
  socket.send(Buffer.alloc(MAX_BODY_BYTES));
  await expect.poll(() => output().length).toBe(MAX_BODY_BYTES);
  socket.send(Buffer.alloc(MAX_BODY_BYTES + 1));
  expect((await closed).code).toBe(1009);
  await expect.poll(async () => (await api.terminal()).status).toBe(101);
});

test('a side that takes nothing holds the other back', async () => {
  const chunk = Buffer.alloc(MAX_BODY_BYTES);
  const offered = 100;
  let [printed, typed] = [0, 0];
  const shell = new Duplex({ read: () => printed++ < offered && shell.push(chunk), write() {} });
  const api = await startApi({ openTerminal: async () => shell });
  const { socket } = await api.terminal();
  socket.pause();
  const type = () => typed++ < offered && socket.send(chunk, (error) => error || type());
  type();

  // Nothing more moves once the sockets' own buffers are full.
  let before = -1;
  while (before !== printed + typed) {
    before = printed + typed;
    for (let turn = 0; turn < 10; turn++) await api.get('status');
  }
  expect(Math.min(printed, typed)).toBeGreaterThan(1);
  expect(Math.max(printed, typed)).toBeLessThan(offered / 2);
});

test('a client that stops answering loses its shell', async () => {
  const shell = echo();
  const api = await startApi({ openTerminal: async () => shell });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const { socket } = await api.terminal();
  for (let answered = 0; answered < 3; answered++) {
    vi.advanceTimersByTime(30_000);
    await once(socket, 'ping');
    await roundTrip(socket);
  }
  expect(shell.destroyed).toBe(false);
  socket.pause();
  vi.advanceTimersByTime(60_000);
  await once(shell, 'close');
});
