import type ssh2 from 'ssh2';
import { messageOf } from '../../domain/format.ts';
import type { Reply } from '../../host/shell.ts';
import type { HostFunction } from '../script-functions.ts';

/** Who can log in, and what sudo does for each. */
export const USERS: Record<string, 'free' | 'asks' | 'refuses'> = {
  root: 'free',
  admin: 'free',
  asker: 'asks',
  /** With sudo-rs, which wraps the prompt. */
  ubuntu: 'asks',
  plain: 'refuses',
};

const LINE = /^(?:'[^']*'|\\.|[^'\\\n])*\n/;
const WORD = /(?:'[^']*'|\\.|[^\s'\\])+/g;
const SAYS_NOTHING = /^(true|eval|LIBRARY=|HELPER_PL=|prepare_root_shell)/;

const wordsOf = (line: string) => (line.match(WORD) ?? []).map((word) => word.replace(/'([^']*)'|\\(.)/g, '$1$2'));
const notFound = (name: string): Reply => ({ status: 127, output: `sh: 1: ${name}: not found` });

interface ShellOptions {
  command: string;
  user: string;
  password: string;
  functions: Record<string, HostFunction>;
}

/** Stands in for `sh`. It knows the few lines that the app sends, and runs none of them. */
export function serveShell(channel: ssh2.ServerChannel, { command, user, password, functions }: ShellOptions): void {
  const throughSudo = command.includes(' sudo ');
  const given = /-p (\S+)/.exec(command)?.[1] ?? '';
  const prompt = user === 'ubuntu' ? `[sudo: ${given}] Password: ` : given;
  const send = (text: string) => channel.writable && channel.write(text);
  const reply = (token: string, { status, output }: Reply) => send(`${output}\n@reply ${token} ${status}\n`);
  let wantsPassword = throughSudo && USERS[user] === 'asks';
  let last: Reply = { status: 0, output: '' };
  let input = '';

  function exit(status: number, message = ''): void {
    if (message) channel.stderr.write(message);
    channel.exit(status);
    channel.end();
  }

  async function call(name: string, values: string[]): Promise<Reply> {
    const [sudo, typed] = values;
    const mayLaunch = user === 'root' || (sudo === 'yes' && (USERS[user] === 'free' || typed === password));
    const allowed = name === 'launch_step' ? mayLaunch : user === 'root' || throughSudo;
    if (!allowed) return { status: 1, output: `${name}: Permission denied` };
    return Object.hasOwn(functions, name) ? (functions[name] as HostFunction)(...values) : notFound(name);
  }

  function obey(line: string): void {
    const [first = '', second = '', name = '', ...values] = wordsOf(line);
    if (first === 'request') {
      void call(name, values)
        .catch((error) => ({ status: 2, output: messageOf(error) }))
        .then((answer) => reply(second, answer));
    } else if (first === 'printf') reply(/@reply (\S+)/.exec(second)?.[1] ?? '', last);
    else if (first === 'uname') last = { status: 0, output: `Linux\n${user === 'root' ? 0 : 1000}\n` };
    else last = SAYS_NOTHING.test(first) ? { status: 0, output: '' } : notFound(first);
  }

  function takePassword(line: string): void {
    wantsPassword = line !== `${password}\n`;
    if (wantsPassword) channel.stderr.write(`Sorry, try again.\n${prompt}`);
    else reply('ready', last);
  }

  if (throughSudo ? USERS[user] === 'refuses' : command !== 'sh') {
    exit(1, `${throughSudo ? `${user} is not in the sudoers file.` : notFound(command).output}\n`);
    return;
  }
  if (wantsPassword) channel.stderr.write(prompt);
  else if (throughSudo) reply('ready', last);

  channel.on('end', () => exit(0));
  channel.setEncoding('utf8').on('data', (text: string) => {
    input += text;
    for (;;) {
      const line = (wantsPassword ? /^.*\n/ : LINE).exec(input)?.[0];
      if (line === undefined) return;
      input = input.slice(line.length);
      (wantsPassword ? takePassword : obey)(line);
    }
  });
}
