export const drivePageHref = (id: string): string => `/drives/${encodeURIComponent(id)}`;
