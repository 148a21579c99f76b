import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { createTransport, type NodemailerError } from 'nodemailer';
import parseAddresses from 'nodemailer/lib/addressparser';
import type { Settings } from '../domain/settings/settings.ts';
import { connectionCure, DeliveryError } from './delivery-error.ts';
import { emailHtml, emailText } from './email-body.ts';
import { type Notice, oneLine } from './notice.ts';
import { timeLimit } from './time-limit.ts';

// SMTP_TIMEOUT is for each wait. This many of them bound a server that drips its answers.
const TIMEOUTS_A_MESSAGE = 3;
const MAX_REASON_LENGTH = 300;
const CONNECTION_SETTINGS = 'SMTP_HOST, SMTP_PORT and SMTP_MODE';

export const emailIsOn = ({ smtp_enabled, smtp_host }: Settings): boolean => smtp_enabled && smtp_host !== '';

const addressesIn = (list: string) => parseAddresses(list, { flatten: true }).map(({ address }) => address);

const senderOf = ({ smtp_from, smtp_user }: Settings) =>
  smtp_from || `drive-burnin <${smtp_user.includes('@') ? smtp_user : `drive-burnin@${hostname()}`}>`;

function transportOf({ smtp_host, smtp_port, smtp_mode, smtp_timeout, smtp_user, smtp_password }: Settings) {
  const timeout = smtp_timeout * 1000;
  return createTransport({
    host: smtp_host,
    port: smtp_port,
    secure: smtp_mode === 'ssl',
    requireTLS: smtp_mode === 'starttls',
    ignoreTLS: smtp_mode === 'plain',
    auth: smtp_user ? { user: smtp_user, pass: smtp_password } : undefined,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
  });
}

/** A server can quote the login that it refuses, as it was sent or decoded. */
function reasonOf({ message }: Error, { smtp_user, smtp_password }: Settings): string {
  const sent = [`\0${smtp_user}\0${smtp_password}`, smtp_password].map((text) => Buffer.from(text).toString('base64'));
  const secrets = smtp_password ? [...sent, smtp_password] : [];
  const hidden = secrets.reduce((text, secret) => text.replaceAll(secret, '***'), message);
  return oneLine(hidden).slice(0, MAX_REASON_LENGTH).replace(/\.$/, '');
}

function explain(error: NodemailerError, settings: Settings): string {
  const reason = reasonOf(error, settings);
  if (error.code === 'EAUTH' || error.responseCode === 530) {
    return `The mail server did not accept the login (${reason}). Check SMTP_USER, SMTP_PASSWORD and SMTP_MODE.`;
  }
  if (error.code === 'EENVELOPE' || error.code === 'EMESSAGE') {
    return `The mail server did not take the message (${reason}). Check SMTP_FROM and SMTP_TO.`;
  }
  if (error.command === 'STARTTLS') {
    return `The mail server would not encrypt the connection (${reason}), so nothing was sent. Check SMTP_MODE and SMTP_PORT.`;
  }
  return `The mail server could not be reached (${reason}). ${connectionCure(reason, CONNECTION_SETTINGS)}`;
}

/** Some recipients were taken and others were not. Only those that were deferred are tried again. */
function partlyRefused(recipients: string[], refusals: NodemailerError[], settings: Settings): DeliveryError {
  const deferred = refusals.filter(({ permanent }) => !permanent).map(({ recipient }) => recipient);
  const named = refusals.map((refusal) => `${refusal.recipient} (${reasonOf(refusal, settings)})`);
  return new DeliveryError(`The mail server took it for the other recipients, but not for ${named.join(', ')}.`, {
    permanent: deferred.length === 0,
    settled: recipients.filter((recipient) => !deferred.includes(recipient)),
  });
}

interface EmailOptions {
  signal?: AbortSignal;
  /** Recipients that an earlier attempt has dealt with. */
  settled?: string[];
}

export async function sendEmail(settings: Settings, notice: Notice, { signal, settled = [] }: EmailOptions = {}) {
  const everyone = addressesIn(settings.smtp_to);
  if (everyone.length === 0) throw new DeliveryError('There is no recipient. Set SMTP_TO.', { permanent: true });
  const recipients = everyone.filter((address) => !settled.includes(address));
  if (recipients.length === 0) return;

  const from = senderOf(settings);
  const domain = addressesIn(from)[0]?.split('@').at(-1);
  const seconds = settings.smtp_timeout * TIMEOUTS_A_MESSAGE;
  const limit = timeLimit(seconds, signal);
  const { rejectedErrors = [] } = await transportOf(settings)
    .sendMail({
      from,
      to: settings.smtp_to,
      envelope: { from, to: recipients },
      // The same on a retry, so that a mail program can drop a copy whose acceptance was lost on the way back.
      messageId: `<${createHash('sha256').update(notice.id).digest('hex').slice(0, 32)}@${domain}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
      subject: oneLine(notice.title),
      text: emailText(notice),
      html: await emailHtml(notice),
      signal: limit.signal,
    })
    .catch((error: NodemailerError) => {
      if (limit.signal.aborted) throw new DeliveryError(`The mail server did not finish within ${seconds} s.`);
      throw new DeliveryError(explain(error, settings), { permanent: error.permanent });
    })
    .finally(limit.clear);
  if (rejectedErrors.length > 0) throw partlyRefused(recipients, rejectedErrors, settings);
}
