/** What could drive a terminal, or reorder its text. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const escaped = (character: string) =>
  character.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** One line, safe to show. The escapes are JSON's, so a line of JSON keeps its meaning. */
export const printable = (line: string): string => line.replace(UNPRINTABLE, escaped);

export function print(lines: string[], stream: NodeJS.WriteStream = process.stdout): Promise<unknown> {
  const output = lines.map((line) => `${printable(line)}\n`).join('');
  return new Promise((written) => stream.write(output, written));
}

/** For what isn't the command's data. */
export const note = (...lines: string[]) => print(lines, process.stderr);

export const jsonLines = (data: unknown): string[] => JSON.stringify(data, null, 2).split('\n');
