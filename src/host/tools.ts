import type { HostCheck } from '../domain/drive/host-status.ts';
import type { RehearsedMode } from '../domain/scan/rehearsal.ts';
import type { Requirement } from './platforms.ts';
import { outputOf, type Session } from './session.ts';

/** The tools that the host has, each with its version where that matters. */
export type Tools = Map<string, number | null>;

export type ToolUse = RehearsedMode | 'rescue';

// Older ones name no offset when a block fails to verify.
const OLDEST_FIO = 3;

const requirementsOf = ({ platform }: Session, mode: ToolUse | null) => {
  const needs = ['all', mode && 'steps', mode && mode !== 'read' && 'scan', mode];
  return platform.requirements.filter(({ neededFor }) => needs.includes(neededFor));
};

/** All of them, or only those that a job with this `mode` needs. */
export async function listTools(session: Session, mode?: ToolUse | null): Promise<Tools> {
  const wanted = mode === undefined ? session.platform.requirements : requirementsOf(session, mode);
  const names = [...wanted.flatMap(({ anyOf }) => anyOf), 'midclt'];
  const lines = outputOf(await session.call('list_tools', ...names), 'list its tools').split('\n');
  return new Map(
    lines.map((line) => {
      const [name = '', banner = ''] = line.split('\t');
      return [name, Number(/\d+\.\d+/.exec(banner)?.[0]) || null];
    }),
  );
}

function problemWith({ anyOf, install }: Requirement, tools: Tools): string | null {
  const cure = install ? `Install the package ${install} there.` : 'It is part of the base system: reinstall that.';
  if (!anyOf.some((name) => tools.has(name))) return `The host has no ${anyOf.join(' or ')}. ${cure}`;
  const old = anyOf.includes('fio') && (tools.get('fio') ?? OLDEST_FIO) < OLDEST_FIO;
  return old ? `The host's fio is too old. Install version ${OLDEST_FIO} or later.` : null;
}

/** What stops a job. `mode` is null for one with only self-tests. */
export function missingTool(session: Session, tools: Tools, mode: ToolUse | null): string | null {
  for (const requirement of requirementsOf(session, mode)) {
    const problem = problemWith(requirement, tools);
    if (problem) return requirement.neededFor === 'fast' ? `${problem} Or choose the thorough scan.` : problem;
  }
  return null;
}

export function checkTools(session: Session, tools: Tools): HostCheck['checks'] {
  const checks = session.platform.requirements.map((requirement): HostCheck['checks'][number] => {
    const name = requirement.anyOf.find((each) => tools.has(each)) ?? requirement.anyOf.join(' or ');
    const problem = problemWith(requirement, tools);
    const version = tools.get(name);
    if (problem && requirement.neededFor === 'fast')
      return { name, state: 'warning', text: `${problem} Only the fast scan needs it.` };
    if (problem) return { name, state: 'failed', text: problem };
    if (name === 'smartctl' && version && version < 7.4) {
      return {
        name,
        state: 'warning',
        text: `Version ${version}. NVMe self-tests and Seagate's FARM hours need smartmontools 7.4 or later.`,
      };
    }
    return { name, state: 'ok', text: version ? `Version ${version}.` : 'Found.' };
  });
  const isMinor = ({ name, state }: HostCheck['checks'][number]) =>
    state === 'ok' && !['smartctl', 'badblocks', 'fio'].includes(name);
  const minor = checks.filter(isMinor).map(({ name }) => name);
  return [
    ...checks.filter((check) => !isMinor(check)),
    { name: 'Other tools', state: 'ok', text: `Found ${minor.join(', ')}.` },
  ];
}
