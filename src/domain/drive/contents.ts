// The pages import this, so it must not bring in zod.
const WARNING = ' Overwriting the drive destroys that, so it needs erase_existing_data.';

/** The `availability_reason` of a drive that has data. */
export const describeContents = (contents: string[]): string =>
  `It holds ${[...new Set(contents)].join(', ')}.${WARNING}`;

/** For where consent is not the question. */
export const withoutWarning = (reason: string): string => reason.replace(WARNING, '');
