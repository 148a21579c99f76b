interface Outlook {
  /** The receiver has refused for good, so another try would be refused too. */
  permanent?: boolean;
  /** How long the receiver asked to be left alone. */
  retryAfterSeconds?: number;
  /** Email recipients that need no further try. */
  settled?: string[];
}

/** Why a message was not delivered. The text holds no secret, so it can go into a history, a log or the audit. */
export class DeliveryError extends Error {
  constructor(
    message: string,
    readonly outlook: Outlook = {},
  ) {
    super(message);
  }
}

/** `cause` is Node's code or message for a connection that failed. */
export const connectionCure = (cause: string, settingNames: string): string =>
  /cert|unable.to.verify/i.test(cause)
    ? 'Its certificate is not trusted for this name. For one of your own, start the app with NODE_EXTRA_CA_CERTS.'
    : `Check ${settingNames}, and that it is running.`;
