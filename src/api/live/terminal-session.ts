import { PassThrough, Writable } from 'node:stream';
import type { WebSocket } from 'ws';
import { messageOf } from '../../domain/format.ts';
import type { Terminal } from '../../host/terminal.ts';
import { MAX_TERMINAL_CELLS_A_SIDE, TERMINAL_CLOSE } from '../schemas/constants.ts';
import { type Resize, resizeSchema } from '../schemas/terminal.ts';

type Size = Pick<Resize, 'cols' | 'rows'>;

const PING_MS = 30_000;
const MAX_REASON_BYTES = 123;
const BAD_FRAME = `Send input as binary frames. Text is only {"type":"resize","cols","rows"}, each from 1 to ${MAX_TERMINAL_CELLS_A_SIDE}.`;

function parseResize(frame: Buffer): Resize | undefined {
  try {
    return resizeSchema.parse(JSON.parse(frame.toString()));
  } catch {
    return undefined;
  }
}

/** A laptop that was shut says no goodbye, and would keep its shell and its place for ever. */
function dropWhenSilent(socket: WebSocket): void {
  let answered = true;
  const timer = setInterval(() => {
    if (!answered) socket.terminate();
    answered = false;
    socket.ping();
  }, PING_MS);
  socket.on('pong', () => {
    answered = true;
  });
  socket.on('close', () => clearInterval(timer));
}

function close(socket: WebSocket, code: number, reason: string): void {
  const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
  // A paused socket would never read the other side's answer.
  socket.resume();
  socket.close(code, reason.slice(0, read));
}

/** Joins a socket to a shell. Each way, the sender is held back until the receiver has taken what it was given. */
export async function runTerminal(socket: WebSocket, first: Size, open: () => Promise<Terminal>) {
  const input = new PassThrough().on('drain', () => socket.resume());
  const output = new Writable({ write: (chunk, _encoding, done) => socket.send(chunk, () => done()) });
  let terminal: Terminal | undefined;
  let size = first;

  dropWhenSilent(socket);
  socket.on('close', () => terminal?.destroy());
  socket.on('message', (frame: Buffer, isBinary) => {
    if (socket.readyState !== socket.OPEN) return;
    if (isBinary) return input.write(frame) || socket.pause();
    const resize = parseResize(frame);
    if (!resize) return close(socket, TERMINAL_CLOSE.badFrame, BAD_FRAME);
    size = resize;
    terminal?.resize(size.cols, size.rows);
  });

  try {
    terminal = await open();
  } catch (error) {
    // A close reason is too short for the cause and its cure.
    socket.send(Buffer.from(`${messageOf(error)}\r\n`));
    return close(socket, TERMINAL_CLOSE.hostError, messageOf(error));
  }
  terminal.on('error', (error) => close(socket, TERMINAL_CLOSE.hostError, error.message));
  if (socket.readyState !== socket.OPEN) return void terminal.destroy();
  if (size !== first) terminal.resize(size.cols, size.rows);
  input.pipe(terminal).pipe(output);
  terminal.on('close', () => {
    terminal.unpipe(output);
    output.end();
  });
  output.on('finish', () => close(socket, TERMINAL_CLOSE.shellEnded, 'The shell ended.'));
}
