import { tidy } from './smartctl/fields.ts';
import { farmHoursInJson, textOfJson } from './smartctl/json.ts';
import { findJson } from './smartctl/json-documents.ts';
import { BROKEN_JSON, readJson, readText, type SmartctlReading, unreadable } from './smartctl/reading.ts';
import { farmHoursInText } from './smartctl/text.ts';

export type { SmartctlReading };

/** One run of smartctl on one drive, as JSON or as text. Never throws. */
export function parseSmartctl(text: string): SmartctlReading {
  const { documents, broken } = findJson(text);
  if (documents[0]) return readJson(documents[0]);
  return broken ? unreadable(text, BROKEN_JSON) : readText(text);
}

/** The power-on hours in the output of `smartctl -l farm`. */
export function parseFarmHours(text: string): number | null {
  const [document] = findJson(text).documents;
  return (document && farmHoursInJson(document)) ?? farmHoursInText(tidy(document ? textOfJson(document) : text));
}

/** The devices that `smartctl --scan` or `--scan-open` lists, but not those that it could not open. */
export function parseScan(text: string): { name: string; type: string }[] {
  const [document] = findJson(text).documents;
  const devices = document
    ? (document.devices ?? []).filter((device) => device !== undefined).filter((device) => !device.open_error)
    : [...tidy(text).matchAll(/^([^#\s]\S*) -d (\S+)/gm)].map(([, name = '', type = '']) => ({ name, type }));
  return devices.map(({ name, type }) => ({ name, type }));
}
