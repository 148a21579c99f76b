import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { generate } from 'selfsigned';
import { SMTPServer } from 'smtp-server';
import { freePort } from './ports.ts';

// Receivers of alerts, on loopback. Each has `settings` that aim the app at it, and can go `down()` and come `up()`.

export const MAIL_LOGIN = { smtp_user: 'mailer', smtp_password: 'pa55 w0rd/of+mail' };
export const WEBHOOK_TOKEN = 'T0kenInThePath';

/** Listens on a free port, and on the same one each time that it comes back. `open` gives a server and its `close`. */
async function onOnePort(open) {
  const port = await freePort();
  let close = (done) => done();
  async function up() {
    const opened = open();
    close = opened.close;
    await once(opened.server.listen(port, '127.0.0.1'), 'listening');
  }
  await up();
  return { port, up, down: () => new Promise((resolve) => close(resolve)) };
}

/** A TCP or HTTP server that drops its connections when it goes down. */
export const restartable = (makeServer) =>
  onOnePort(() => {
    const sockets = new Set();
    const server = makeServer().on('connection', (socket) => sockets.add(socket));
    function close(done) {
      server.close(done);
      for (const socket of sockets) socket.destroy();
    }
    return { server, close };
  });

async function makeCertificate() {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const made = await generate([{ name: 'commonName', value: 'test receiver' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  const folder = mkdtempSync(join(tmpdir(), 'burnin-certificate-'));
  const file = join(folder, 'certificate.pem');
  writeFileSync(file, made.cert);
  return { key: made.private, cert: made.cert, file, remove: () => rmSync(folder, { recursive: true }) };
}

export const smtpRefusal = (responseCode, message) => Object.assign(new Error(message), { responseCode });

/**
 * A mail server that demands a login, and TLS before it unless the mode is `plain`.
 * A process trusts it if it is started with `trust` in its environment. `overrides` go to smtp-server.
 */
export async function startMailReceiver({ mode = 'starttls', ...overrides } = {}) {
  const { key, cert, file, remove } = await makeCertificate();
  const messages = [];
  const logins = [];
  const options = {
    key,
    cert,
    secure: mode === 'ssl',
    allowInsecureAuth: mode === 'plain',
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _session, done) {
      logins.push(username);
      const isRight = username === MAIL_LOGIN.smtp_user && password === MAIL_LOGIN.smtp_password;
      done(isRight ? null : smtpRefusal(535, `No login for ${username} with ${password}`), { user: username });
    },
    async onData(stream, { secure, user, envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      // A sender that is stopped halfway has delivered nothing.
      const source = await text(stream).catch(() => undefined);
      if (source === undefined) return;
      messages.push({ ...(await PostalMime.parse(source)), secure, user, recipients });
      done();
    },
    ...overrides,
  };
  const { port, up, down } = await onOnePort(() => {
    // A client that refuses the certificate is an error to the server.
    const smtp = new SMTPServer(options).on('error', () => {});
    return { server: smtp.server, close: (done) => smtp.close(done) };
  });
  return {
    messages,
    logins,
    up,
    down,
    close: () => down().then(remove),
    trust: { NODE_EXTRA_CA_CERTS: file },
    settings: {
      smtp_host: '127.0.0.1',
      smtp_port: port,
      smtp_mode: mode,
      smtp_from: 'burnin@example.com',
      smtp_to: 'owner@example.com',
      ...MAIL_LOGIN,
    },
  };
}

const bytes = (value) => Buffer.byteLength(value);

/** What each service refuses. Where the real one would take a message and mangle it, these refuse too. */
const RULES = {
  json: { path: `/hook/${WEBHOOK_TOKEN}`, accepts: ({ body }) => body.event && body.event_id },
  slack: {
    path: `/services/T1/B1/${WEBHOOK_TOKEN}`,
    accepts: ({ body }) => body.text?.length <= 4000 && !/[<>]|&(?!amp;|lt;|gt;)/.test(body.text) && !body.link_names,
  },
  discord: {
    path: `/api/webhooks/1/${WEBHOOK_TOKEN}`,
    accepts: ({ body, headers, url }) =>
      body.content?.length <= 2000 &&
      body.allowed_mentions?.parse?.length === 0 &&
      url.searchParams.get('wait') === 'true' &&
      /^DiscordBot \(.+, .+\)/.test(headers['user-agent']),
  },
  ntfy: {
    path: `/${WEBHOOK_TOKEN}`,
    accepts: ({ body, raw, url }) =>
      url.pathname.endsWith('/') &&
      /^[-_A-Za-z0-9]{1,64}$/.test(body.topic) &&
      bytes(body.message) < 4096 &&
      body.message.isWellFormed() &&
      bytes(raw) <= 8192 &&
      [1, 2, 3, 4, 5].includes(body.priority),
  },
};

/**
 * `requests` has all that came, and `accepted` the bodies that kept the format's rules.
 * Each of `answers` replaces one answer: `{ status, headers, body }`, or 'hang'.
 */
export async function startWebhookReceiver(format = 'json') {
  const requests = [];
  const accepted = [];
  const answers = [];
  async function receive(incoming, response) {
    const raw = await text(incoming).catch(() => '');
    const { method, headers } = incoming;
    const request = {
      method,
      headers,
      raw,
      url: new URL(incoming.url, 'http://receiver'),
      body: JSON.parse(raw || '{}'),
      at: Date.now(),
    };
    requests.push(request);
    const answer = answers.shift();
    if (answer === 'hang') return;
    if (answer)
      return response.writeHead(answer.status, answer.headers).end(answer.body ?? `No luck at ${incoming.url}`);
    const isGood =
      method === 'POST' && headers['content-type'] === 'application/json' && RULES[format].accepts(request);
    if (isGood) accepted.push(request.body);
    response.writeHead(isGood ? 200 : 400).end(isGood ? 'ok' : 'invalid_payload');
  }
  const { port, up, down } = await restartable(() => createServer(receive));
  const settings = { webhook_url: `http://127.0.0.1:${port}${RULES[format].path}`, webhook_format: format };
  return { requests, accepted, answers, port, up, down, close: down, settings };
}
