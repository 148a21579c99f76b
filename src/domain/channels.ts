// Apart from the schemas, so that workflows can use it without loading zod.
export const CHANNELS = ['email', 'webhook', 'command'] as const;
