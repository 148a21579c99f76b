/** Lets callers share one answer, or one failure: the one under way, or else one that came at most `maxAgeMs` ago. */
export function shared<Answer>(ask: () => Promise<Answer>): (maxAgeMs: number) => Promise<Answer> {
  let latest: { answer: Promise<Answer>; settledAt: number } | undefined;
  return (maxAgeMs) => {
    if (!latest || performance.now() - latest.settledAt >= maxAgeMs) {
      const own = { answer: ask(), settledAt: Number.POSITIVE_INFINITY };
      const settle = () => Object.assign(own, { settledAt: performance.now() });
      own.answer.then(settle, settle);
      latest = own;
    }
    return latest.answer;
  };
}
