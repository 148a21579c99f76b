import { z } from 'zod';

// Each kind takes a value as JSON gives it or as people paste it. Its error is a phrase that says what is allowed.

const MAX_TEXT = 255;
const MAX_LONG_TEXT = 4096;
const MAX_KEY = 20_000;
const ONE_LINE = /^\P{Cc}*$/u;
const YES = ['true', 'yes', 'y', 'on', '1'];
const NO = ['false', 'no', 'n', 'off', '0'];

/** Without outer spaces and one pair of outer quotes. */
export function unwrap(text: string): string {
  const trimmed = text.trim();
  const quoted = /^(?:"([^"]*)"|'([^']*)'|“([^”]*)”|‘([^’]*)’)$/.exec(trimmed);
  return quoted ? trimmed.slice(1, -1).trim() : trimmed;
}

const pasted = <Schema extends z.ZodType>(schema: Schema, read: (text: string) => unknown = (text) => text) =>
  z.preprocess((value) => (typeof value === 'string' ? read(unwrap(value)) : value), schema);

/** Empty, or one line that `accepts` takes. */
const line = (error: string, max: number, accepts: (text: string) => boolean = () => true) =>
  z
    .string({ error })
    .max(max, { error: `at most ${max} characters`, abort: true })
    .refine((text) => text === '' || (ONE_LINE.test(text) && accepts(text)), { error });

export const text = () => pasted(line('one line of text', MAX_TEXT));
export const path = () => pasted(line('a path', MAX_LONG_TEXT));

/** Quotes at both ends can be the shell's, as in `"a b" "c d"`, so only a single outer pair goes. */
export const command = () => pasted(line('a shell command on one line', MAX_LONG_TEXT));

export const matching = (pattern: RegExp, allowed: string, read?: (text: string) => string) =>
  pasted(
    line(allowed, MAX_TEXT, (value) => pattern.test(value)),
    read,
  );

/** Spaces and quotes can be part of a password, so only a pasted line end goes. */
export const password = () =>
  z.preprocess(
    (value) => (typeof value === 'string' ? value.replace(/[\r\n]{1,4}$/, '') : value),
    line('one line of text', 1024),
  );

export const token = () =>
  pasted(line('letters, digits and punctuation, with no spaces', 1024, (value) => /^[!-~]+$/.test(value)));

export const privateKey = () =>
  pasted(z.string({ error: 'the text of a private key' }).max(MAX_KEY, `at most ${MAX_KEY} characters`), (key) => {
    const lines = key.split(/(?:\\r)?\\n|\r\n?|\n/).map((each) => each.trim());
    return key && `${lines.join('\n').trim()}\n`;
  });

export function number({ min, max, fractions = false }: { min: number; max: number; fractions?: boolean }) {
  const error = `a ${fractions ? '' : 'whole '}number from ${min} to ${max}`;
  const bounded = (fractions ? z.number({ error }) : z.int({ error })).min(min, error).max(max, error);
  return pasted(bounded, (value) => (/^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(value) ? Number(value) : value));
}

export const port = () => number({ min: 1, max: 65535 });

export const flag = () =>
  z.preprocess(
    (value) => {
      const word = typeof value === 'string' || typeof value === 'number' ? unwrap(`${value}`).toLowerCase() : '';
      return YES.includes(word) || (NO.includes(word) ? false : value);
    },
    z.boolean({ error: 'true or false (or yes, no, on, off, 1, 0)' }),
  );

export const choice = <const Options extends readonly [string, ...string[]]>(
  options: Options,
  otherNames: [name: string, option: Options[number]][] = [],
) =>
  pasted(
    z.enum(options, { error: `one of ${options.join(', ')}` }),
    (value) => new Map(otherNames).get(value.toLowerCase()) ?? value.toLowerCase(),
  );

const isHost = (value: string) => /^\w[\w.-]*$/.test(value) || z.ipv6().safeParse(value.split('%')[0]).success;

export const host = () =>
  pasted(line('a host name or an IP address, with no user, port or scheme', MAX_TEXT, isHost), (value) =>
    value.replace(/^\[(.*)\]$/, '$1'),
  );

export function url(schemes = ['http', 'https'], read?: (text: string) => string) {
  const prefixes = schemes.map((scheme) => `${scheme}://`);
  const isUrl = (value: string) =>
    prefixes.some((prefix) => value.toLowerCase().startsWith(prefix)) && z.url().safeParse(value).success;
  return pasted(line(`a URL that starts with ${prefixes.join(' or ')}`, MAX_LONG_TEXT, isUrl), read);
}

/** A URL that paths are added to. */
export const baseUrl = (schemes?: string[]) =>
  url(schemes, (value) => (value.endsWith('/') ? value.slice(0, -1) : value));

export function networks() {
  const error = 'IP addresses and CIDR ranges, separated by commas, such as 192.168.1.0/24, 10.0.0.5';
  const network = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]);
  const each = z.string({ error }).refine((value) => network.safeParse(value).success, { error });
  return pasted(z.array(each, { error }), (value) =>
    value
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(unwrap),
  );
}

const ADDRESS = /^[^\s@<>,;:"]+@[^\s@<>,;:"]+$/;
const isMailbox = (value: string) => ADDRESS.test(/^[^<>]*<([^<>]*)>$/.exec(value)?.[1] ?? value);

export const mailbox = () => pasted(line('an email address, such as burnin@example.com', MAX_TEXT, isMailbox));

function splitMailboxes(list: string): string[] {
  const parts = list.match(/(?:"[^"]*"|[^,;\r\n])+/g) ?? [];
  return parts
    .flatMap((part) => (part.includes('<') ? part : part.split(/\s+/)))
    .map(unwrap)
    .filter(Boolean);
}

/** Kept as one line with commas, however the addresses were separated. */
export const mailboxes = () =>
  z.preprocess(
    (value) => {
      const list = Array.isArray(value) ? value.join(',') : value;
      return typeof list === 'string' && list.length <= MAX_LONG_TEXT ? splitMailboxes(unwrap(list)).join(', ') : list;
    },
    line('email addresses, separated by commas', MAX_LONG_TEXT, (list) => splitMailboxes(list).every(isMailbox)),
  );
