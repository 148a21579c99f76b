import { appendFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import type { Reporter, SerializedError, TestModule } from 'vitest/node';

const MOST_CHARACTERS = 800;

/** A message names only the start of a large object. What was wrong with it is in the diff. */
function describe(title: string, { message, diff, stacks }: SerializedError): string {
  const changed = stripVTControlCharacters(typeof diff === 'string' ? diff : '').match(/^[-+] .*/gm) ?? [];
  const place = stacks?.[0] ? ` (${stacks[0].file}:${stacks[0].line})` : '';
  const why = [message, ...changed].join('\n').replace(/ +/g, ' ');
  return `FAILED ${title}${place}\n${why.slice(0, MOST_CHARACTERS)}\n`;
}

/** Adds each failure, in a few lines, to FAILURES_FILE. */
export default class Failures implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandled: readonly SerializedError[]): void {
    const first = (title: string, errors: readonly SerializedError[] = []) =>
      errors.slice(0, 1).map((error) => describe(title, error));
    const lines = modules.flatMap((module) => {
      const { relativeModuleId: file, children } = module;
      return [
        ...first(file, module.errors()),
        ...[...children.allSuites()].flatMap((suite) => first(`${file}: ${suite.fullName}`, suite.errors())),
        ...[...children.allTests('failed')].flatMap((test) => first(`${file}: ${test.fullName}`, test.result().errors)),
      ];
    });
    appendFileSync(
      process.env.FAILURES_FILE ?? '/dev/stdout',
      [...lines, ...first('outside any test', unhandled)].join(''),
    );
  }
}
