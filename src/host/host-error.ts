/** A fault of the host, the network or a tool, and never of a drive. The message names the cause and the cure. */
export class HostError extends Error {
  constructor(
    /** `login`, `host_key` and `sudo` won't mend by themselves. `moved`: the name no longer leads to that drive. */
    readonly kind: 'unreachable' | 'login' | 'host_key' | 'sudo' | 'timeout' | 'command' | 'moved',
    message: string,
    /** The fingerprint that the host showed. */
    readonly hostKey: string | null = null,
  ) {
    super(message);
  }
}
