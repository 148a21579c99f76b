import { z } from 'zod';
import { hostFilter, querySchema } from './query.ts';

const EXPORTERS = ['smartctl_exporter', 'prometheus_smart_exporter'] as const;
export type Compat = (typeof EXPORTERS)[number];

export const metricsQuerySchema = querySchema({
  compat: z
    .enum(EXPORTERS, { error: `expected ${EXPORTERS.join(' or ')}; leave it out for the app's own metrics` })
    .optional()
    .describe("Serves that exporter's names and labels instead of the app's own."),
  ...hostFilter,
});
