import { setQuery, withQuery } from './router.ts';

export const drivePageHref = (id: string): string => `/drives/${encodeURIComponent(id)}`;

export const drawerHref = (id: string): string => withQuery('/', { drive: id });
export const showDrive = (id: string): void => setQuery({ drive: id });
export const hideDrive = (): void => setQuery({ drive: '', tab: '' });
