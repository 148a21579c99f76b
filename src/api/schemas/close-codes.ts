/** Each comes with a sentence as its reason. If the handshake itself is refused, a plain GET of the path says why. */
export const TERMINAL_CLOSE = { shellEnded: 1000, badFrame: 1008, hostError: 1011, tooMany: 1013 } as const;
