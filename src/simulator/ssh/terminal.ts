import type ssh2 from 'ssh2';
import { formatBytes } from '../../domain/format.ts';
import { blockRows } from '../inventory.ts';
import type { Machine } from '../machine.ts';
import { columns } from '../smartctl/section.ts';
import { smartctl } from '../smartctl/smartctl.ts';

const HOSTNAME = 'simulated';
const MAX_LINE = 4096;
const [CTRL_C, CTRL_D, ESCAPE] = ['\x03', '\x04', '\x1b'];
const KEY = new RegExp(`${ESCAPE}[[O][\\d;]*.|\\r\\n|.`, 'gsu');

interface TerminalOptions {
  machine: Machine;
  user: string;
  /** Changes when the window does. */
  size: { cols: number; rows: number };
}

function lsblk(machine: Machine): string {
  const line = (...cells: (string | number)[]) => columns([-10, 8, -5, -26, -16, -11], ...cells).trimEnd();
  const rows = blockRows(machine).map(({ NAME = '', PKNAME, SIZE, TYPE = '', MODEL, SERIAL, FSTYPE, MOUNTPOINT }) => {
    const rest = [MODEL, SERIAL, FSTYPE, MOUNTPOINT].map((cell) => cell ?? '');
    return line(PKNAME ? `└─${NAME}` : NAME, formatBytes(Number(SIZE)), TYPE, ...rest);
  });
  return [line('NAME', 'SIZE', 'TYPE', 'MODEL', 'SERIAL', 'FSTYPE', 'MOUNTPOINT'), ...rows].join('\n');
}

/** A line editor with a few built-in commands, in place of a login shell. */
export function serveTerminal(channel: ssh2.ServerChannel, { machine, user, size }: TerminalOptions): void {
  const show = (text: string) => channel.writable && channel.write(text.replaceAll('\n', '\r\n'));
  const prompt = `${user}@${HOSTNAME}:~${user === 'root' ? '#' : '$'} `;
  const commands = new Map<string, (words: string[]) => string | Promise<string>>(
    Object.entries({
      clear: () => `${ESCAPE}[H${ESCAPE}[2J`,
      echo: (words: string[]) => words.join(' ').replace(/(["'])(.*?)\1/g, '$2'),
      help: (): string => `This host is simulated. It knows: ${[...commands.keys(), 'exit'].join(', ')}.`,
      hostname: () => HOSTNAME,
      lsblk: () => lsblk(machine),
      smartctl: async (words: string[]) => (await smartctl(machine, words)).output,
      stty: () => `${size.rows} ${size.cols}`,
      uname: () => 'Linux',
      whoami: () => user,
    }),
  );
  let line = '';
  let typing = Promise.resolve();

  function leave(): void {
    show('logout\n');
    channel.exit(0);
    channel.end();
  }

  async function enter(): Promise<void> {
    const [name = '', ...words] = line.trim().split(/\s+/);
    line = '';
    show('\n');
    if (name === 'exit') return leave();
    if (name) show(`${(await commands.get(name)?.(words)) ?? `sh: ${name}: not found. Try help.`}\n`);
    show(prompt);
  }

  async function press(key: string): Promise<void> {
    if (/^[\r\n]/.test(key)) return enter();
    if (key === CTRL_D && line === '') return leave();
    if (key === CTRL_C) {
      line = '';
      show(`^C\n${prompt}`);
    } else if (key === '\x7f' || key === '\b') {
      if (line) show('\b \b');
      line = line.replace(/.$/u, '');
    } else if (key >= ' ' && line.length < MAX_LINE) {
      line += key;
      show(key);
    }
  }

  show(`This host and its drives are simulated. Type help for its commands.\n${prompt}`);
  channel.setEncoding('utf8').on('data', (text: string) => {
    typing = typing.then(async () => {
      for (const key of text.match(KEY) ?? []) await press(key);
    });
  });
}
