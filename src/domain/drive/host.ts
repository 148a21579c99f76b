// The pages import this, so it must not bring in zod.

/** The host of the app's own settings. */
export const DEFAULT_HOST = 'default';
export const MAX_HOSTS = 100;
export const HOST_ID_PATTERN = /^[a-z\d][\w.-]{0,31}$/i;
export const HOST_ID_RULE = 'up to 32 letters, digits, dots, dashes and underscores, starting with a letter or a digit';
