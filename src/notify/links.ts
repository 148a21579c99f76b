import { hostname } from 'node:os';
import { ownUrl } from '../domain/address.ts';
import { alertPage } from '../domain/alerts/words.ts';
import type { Settings } from '../domain/settings/settings.ts';

/** It is opened on another machine, so the app's own address has this one's name and not loopback. */
export const linkTo = (settings: Settings, about: Parameters<typeof alertPage>[0] = {}): string =>
  (settings.app_url || ownUrl(settings, hostname())) + alertPage(about);
