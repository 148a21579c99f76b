import type { Settings } from '../domain/settings/settings.ts';
import type { AlertMessage } from './alert-message.ts';
import { DeliveryError } from './delivery-error.ts';
import { factLines, type Notice, oneLine, type Tone } from './notice.ts';

type Format = Exclude<Settings['webhook_format'], 'auto'>;

export interface WebhookRequest {
  url: URL;
  body: object;
  userAgent?: string;
}

export function detectFormat({ hostname, pathname }: URL): Format {
  if (/^hooks\.slack(-gov)?\.com$/.test(hostname)) return 'slack';
  if (/(^|\.)discord(app)?\.com$/.test(hostname)) return /\/slack\/?$/.test(pathname) ? 'slack' : 'discord';
  return /^ntfy(\.|$)/.test(hostname) ? 'ntfy' : 'json';
}

interface Dialect {
  /** In bytes of JSON, which are never fewer than the characters or bytes that a service counts. */
  limit: number;
  quote(text: string): string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const SLACK: Dialect = { limit: 3900, quote: (text) => text.replace(/[&<>]/g, (sign) => ENTITIES[sign] ?? sign) };
const DISCORD: Dialect = { limit: 2000, quote: (text) => text.replace(/[\\*_~`|<>[\]#@]/g, '\\$&') };
const NTFY: Dialect = { limit: 4000, quote: (text) => text };
const NTFY_TITLE_BYTES = 250;

const sizeOf = (text: string) => Buffer.byteLength(JSON.stringify(text)) - '""'.length;

/** Cuts between characters, so never inside an escape or a UTF-8 sequence. */
function clip(text: string, room: number, { quote }: Dialect): string {
  if (sizeOf(quote(text)) <= room) return quote(text);
  let kept = '';
  let left = room - sizeOf('…');
  for (const character of text) {
    left -= sizeOf(quote(character));
    if (left < 0) break;
    kept += quote(character);
  }
  return `${kept}…`;
}

/** Only the longest lines are cut, so that one long text can't push out the serial or the link. */
function compose(texts: string[], link: string, dialect: Dialect): string {
  const lines = texts.map((text) => ({ text: oneLine(text), size: sizeOf(dialect.quote(text)) }));
  let room = dialect.limit - sizeOf(link) - lines.length * sizeOf('\n');
  for (const [index, line] of lines.toSorted((a, b) => a.size - b.size).entries()) {
    line.text = clip(line.text, Math.floor(room / (lines.length - index)), dialect);
    room -= sizeOf(line.text);
  }
  return [...lines.map(({ text }) => text), link].join('\n');
}

const details = (notice: Notice) => [...notice.paragraphs, ...factLines(notice)];

function slack(url: URL, { notice }: AlertMessage): WebhookRequest {
  const text = compose([notice.title, ...details(notice)], SLACK.quote(notice.link), SLACK);
  return { url, body: { text, mrkdwn: false, unfurl_links: false } };
}

const SUPPRESS_EMBEDS = 4;

function discord(url: URL, { notice }: AlertMessage): WebhookRequest {
  const confirming = new URL(url);
  // Without it, Discord answers 204 even for a message that it doesn't save.
  confirming.searchParams.set('wait', 'true');
  const content = compose([notice.title, ...details(notice)], notice.link, DISCORD);
  return {
    url: confirming,
    body: { content, allowed_mentions: { parse: [] }, flags: SUPPRESS_EMBEDS },
    userAgent: 'DiscordBot (drive-burnin, 1)',
  };
}

const NTFY_TONES: Record<Tone, object> = {
  good: { priority: 3, tags: ['white_check_mark'] },
  warning: { priority: 4, tags: ['warning'] },
  bad: { priority: 4, tags: ['rotating_light'] },
};

/** ntfy takes JSON at its root, with the topic in the body. At the topic's own URL it would show the JSON as text. */
function ntfy(url: URL, { notice }: AlertMessage): WebhookRequest {
  const [, rootPath, topic] = url.pathname.match(/^(.*\/)([-\w]{1,64})\/?$/) ?? [];
  if (!rootPath) {
    const cure = 'End WEBHOOK_URL with the topic: up to 64 letters, digits, "-" and "_".';
    throw new DeliveryError(`The URL names no ntfy topic. ${cure}`, { permanent: true });
  }
  const root = new URL(url);
  root.pathname = rootPath;
  const title = clip(oneLine(notice.title), NTFY_TITLE_BYTES, NTFY);
  const message = compose(details(notice), notice.link, NTFY);
  return { url: root, body: { topic, title, message, click: notice.link, ...NTFY_TONES[notice.tone] } };
}

const json = (url: URL, message: AlertMessage): WebhookRequest => ({ url, body: message.json });

export function webhookRequest({ webhook_url, webhook_format }: Settings, message: AlertMessage): WebhookRequest {
  const url = new URL(webhook_url);
  return { json, slack, discord, ntfy }[webhook_format === 'auto' ? detectFormat(url) : webhook_format](url, message);
}
