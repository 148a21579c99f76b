import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import '@xterm/xterm/css/xterm.css';
import type { Resize } from '../../api/schemas/terminal.ts';
import { withQuery } from '../lib/router.ts';

export type ShellState = { name: 'connecting' | 'open' } | { name: 'closed'; code: number; reason: string };

// A long paste goes in pieces, to stay under the app's limit on a frame.
const FRAME_BYTES = 16_384;
// Undoes what a full-screen program left on when its connection was lost, and keeps the scrollback.
const SOFT_RESET = '\x1b[!p\x1b[?1047l\x1b[?1000l';

/** A terminal in `element`, and the shell behind it. The screen outlives a connection. */
export function openShellSession(element: HTMLElement, hostId: string, onState: (state: ShellState) => void) {
  const token = (name: string) => getComputedStyle(element).getPropertyValue(name);
  const terminal = new Terminal({
    fontFamily: token('--mono'),
    fontSize: 13,
    scrollback: 5000,
    minimumContrastRatio: 4.5,
    theme: { background: token('--sunken'), foreground: token('--text') },
  });
  const fit = new FitAddon();
  terminal.loadAddon(fit);
  terminal.open(element);
  fit.fit();
  const sizes = new ResizeObserver(() => element.offsetWidth > 0 && fit.fit());
  sizes.observe(element);

  let socket: WebSocket | undefined;
  const write = (frame: string | Uint8Array<ArrayBuffer>) =>
    socket?.readyState === WebSocket.OPEN && socket.send(frame);
  const sendSize = () =>
    write(JSON.stringify({ type: 'resize', cols: terminal.cols, rows: terminal.rows } satisfies Resize));
  function sendBytes(bytes: Uint8Array<ArrayBuffer>) {
    for (let at = 0; at < bytes.length; at += FRAME_BYTES) write(bytes.subarray(at, at + FRAME_BYTES));
  }
  terminal.onResize(sendSize);
  terminal.onData((text) => sendBytes(new TextEncoder().encode(text)));
  terminal.onBinary((text) => sendBytes(Uint8Array.from(text, (character) => character.charCodeAt(0))));
  // The shell gets Tab and Escape, so this is the keyboard's way out.
  terminal.attachCustomKeyEventHandler(({ key, shiftKey }) => !(key === 'Tab' && shiftKey));

  function hangUp() {
    if (socket) socket.onclose = null;
    socket?.close();
  }

  function connect() {
    const isRetry = socket !== undefined;
    hangUp();
    onState({ name: 'connecting' });
    const origin = location.origin.replace(/^http/, 'ws');
    socket = new WebSocket(
      withQuery(`${origin}/ws/terminal`, { host_id: hostId, cols: terminal.cols, rows: terminal.rows }),
    );
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      if (isRetry) terminal.write(`${SOFT_RESET}\r\n`);
      sendSize();
      onState({ name: 'open' });
    };
    socket.onmessage = ({ data }) => terminal.write(new Uint8Array(data));
    socket.onclose = ({ code, reason }) => onState({ name: 'closed', code, reason });
  }

  connect();
  return {
    connect,
    focus: () => terminal.focus(),
    close() {
      hangUp();
      sizes.disconnect();
      terminal.dispose();
    },
  };
}
