import { documentSchema, type SmartctlDocument } from './json-schema.ts';

export interface FoundJson {
  documents: SmartctlDocument[];
  /** An object that begins like smartctl's, but has no end or doesn't parse. */
  broken: boolean;
  /** The text around the documents. */
  rest: string;
}

const SMARTCTL_KEY = /"(json_format_version|smartctl|smart_status|ata_smart_\w+|nvme_smart_\w+|info_name)"\s*:/;
// More can't be a person's paste, and each costs a parse.
const MOST_OBJECTS = 1000;

/** smartctl's JSON objects in `text`, whatever a shell or a person put around them. */
export function findJson(text: string): FoundJson {
  const found: FoundJson = { documents: [], broken: false, rest: '' };
  const opening = /\{\s*"/g;
  let read = 0;
  for (let count = 0; count < MOST_OBJECTS; count++) {
    const start = opening.exec(text)?.index;
    if (start === undefined) break;
    opening.lastIndex = endOfObject(text, start);
    const source = text.slice(start, opening.lastIndex);
    if (!SMARTCTL_KEY.test(source)) continue;
    found.rest += `${text.slice(read, start)}\n`;
    read = opening.lastIndex;
    try {
      // A mail program may have wrapped a line inside a string.
      found.documents.push(documentSchema.parse(JSON.parse(source.replaceAll('\n', ' '))));
    } catch {
      found.broken = true;
    }
  }
  return { ...found, rest: found.rest + text.slice(read) };
}

function endOfObject(text: string, start: number): number {
  let depth = 0;
  let quoted = false;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '\\') index++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && character === '{') depth++;
    else if (!quoted && character === '}' && --depth === 0) return index + 1;
  }
  return text.length;
}
