import { randomUUID } from 'node:crypto';
import type ssh2 from 'ssh2';
import { HostError } from './host-error.ts';

const READY = 'ready';
const PROMPT = '@password:';
// sudo-rs puts words of its own around it.
const ANY_PROMPT = /(?:\[sudo: )?@password:(?:\] [^:\n]*: ?)?/g;
const OPEN_TIMEOUT_MS = 30_000;
const MAX_REPLY_LENGTH = 16 * 1024 * 1024;
const REPLY_END = /(?:^|\n)@reply (\S+) (\d+)\n/;

// The login shell sees only these two commands, which mean the same in sh, zsh, csh and fish.
const AS_USER = 'sh';
// -k, so that whether sudo asks doesn't depend on a timestamp.
const AS_ROOT = `sh -c 'PATH=/usr/local/bin:/usr/bin:/bin:$PATH; export LC_ALL=C; exec sudo -S -k -p ${PROMPT} sh -c "echo; echo @reply ${READY} 0; exec sh"'`;

/** The one place that quotes for the host. */
export const quote = (text: string | number): string =>
  `'${String(text).replaceAll('\0', '').replaceAll("'", "'\\''")}'`;

export interface Reply {
  status: number;
  output: string;
}

/** One `sh` on the host. Any number of requests share its channel, so sshd's limit on channels never matters. */
export interface Shell {
  askedForPassword: boolean;
  /** Runs a script in the shell itself. It must not overlap with another, or with a request. */
  run(script: string): Promise<Reply>;
  /** Calls a function of the scripts in the background. It settles only with the reply or the end of the shell. */
  request(name: string, ...values: (string | number)[]): Promise<Reply>;
}

/** When a shell ends, the whole connection is closed. */
export async function openShell(client: ssh2.Client, sudo?: { user: string; password: string }): Promise<Shell> {
  const channel = await new Promise<ssh2.ClientChannel>((resolve, reject) => {
    client.exec(sudo ? AS_ROOT : AS_USER, (error, opened) =>
      error ? reject(new HostError('unreachable', `The host opened no shell (${error.message}).`)) : resolve(opened),
    );
  });
  const waiting = new Map<string, { resolve(reply: Reply): void; reject(error: Error): void }>();
  let output = '';
  let errors = '';
  let ended: HostError | undefined;
  let ready = false;
  let prompts = 0;

  const expect = (token: string) =>
    new Promise<Reply>((resolve, reject) => (ended ? reject(ended) : waiting.set(token, { resolve, reject })));
  const send = (text: (token: string) => string) => {
    const token = randomUUID();
    const reply = expect(token);
    if (!ended) channel.write(`${text(token)}\n`);
    return reply;
  };
  const end = (error: HostError) => {
    ended ??= error;
    for (const { reject } of waiting.values()) reject(ended);
    waiting.clear();
    client.destroy();
  };
  const lost = () => new HostError('unreachable', 'The SSH connection to the host was lost.');

  channel.setEncoding('utf8').on('data', (text: string) => {
    output += text;
    for (let match = REPLY_END.exec(output); match; match = REPLY_END.exec(output)) {
      const [closing, token = '', status] = match;
      waiting.get(token)?.resolve({ status: Number(status), output: output.slice(0, match.index) });
      waiting.delete(token);
      output = output.slice(match.index + closing.length);
    }
    if (output.length > MAX_REPLY_LENGTH) end(new HostError('command', 'The host sent a reply of over 16 MB.'));
  });
  channel.stderr.setEncoding('utf8').on('data', (text: string) => {
    const unread = errors.slice(1 - PROMPT.length) + text;
    errors = (errors + text).slice(-2000);
    if (!sudo || ready || !unread.includes(PROMPT)) return;
    // The password is sent only when sudo asks, and only once, so no shell ever reads it and no account gets locked.
    if (++prompts === 1 && sudo.password) channel.write(`${sudo.password}\n`);
    else end(passwordError(sudo.user, Boolean(sudo.password)));
  });
  channel.on('error', () => end(lost()));
  channel.on('close', (status?: number | null) => {
    const words = errors.replace(ANY_PROMPT, '').trim().split('\n').at(-1);
    if (ready || typeof status !== 'number') end(lost());
    else if (sudo) end(sudoError(sudo.user, words || 'it exited'));
    else
      end(
        new HostError(
          'login',
          `The host logged in but ran no shell (${words || output.trim()}). Give the user a login shell.`,
        ),
      );
  });
  client.on('close', () => end(lost()));

  async function inTime(reply: Promise<Reply>): Promise<Reply> {
    const timer = setTimeout(
      () => end(new HostError('unreachable', "The host's shell did not answer in 30 s.")),
      OPEN_TIMEOUT_MS,
    );
    return reply.finally(() => clearTimeout(timer));
  }
  const run = (script: string) => inTime(send((token) => `${script}\nprintf '\\n@reply ${token} %s\\n' "$?"`));

  // Whatever the login shell prints first, such as a greeting, goes into this reply.
  await (sudo ? inTime(expect(READY)) : run('true'));
  ready = true;
  return {
    askedForPassword: prompts > 0,
    run,
    request: (name, ...values) => send((token) => ['request', token, name, ...values.map(quote)].join(' ')),
  };
}

function sudoError(user: string, why: string): HostError {
  const cure = `Let ${user} run all commands with sudo (in TrueNAS: Credentials > Users > Allow all sudo commands). Or log in as root.`;
  return new HostError('sudo', `${user} can't use sudo on the host: ${why.replace(/\.$/, '')}. ${cure}`);
}

function passwordError(user: string, wasGiven: boolean): HostError {
  const why = wasGiven ? 'it refused SSH_PASSWORD' : 'it asks for a password, and SSH_PASSWORD is not set';
  return new HostError(
    'sudo',
    `${user} can't use sudo on the host: ${why}. Set that to ${user}'s password. Or log in as root.`,
  );
}
