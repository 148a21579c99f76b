import { setQuery, withQuery } from '../lib/router.ts';

export const driveHref = (id: string): string => withQuery('/', { drive: id });
export const showDrive = (id: string): void => setQuery({ drive: id });
export const hideDrive = (): void => setQuery({ drive: '', tab: '' });
