import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkSha256 } from './checksum.ts';
import { firstInstalled, runPackageManager } from './package-manager.ts';
import { type Download, PLATFORM, type Source } from './source.ts';

const CONDAS = [['micromamba'], ['conda']] as const;
const FIRST_BYTES_WITHIN_S = 8;

interface CondaPin {
  version: string;
  server: string;
  /** By platform. The sum is the program's SHA-256, as conda itself checks the package only against its channel. */
  builds: Record<string, { name: string; sum: string }>;
}

function holdsData(folder: string): boolean {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).some((name) => {
    const entry = statSync(join(folder, name), { throwIfNoEntry: false });
    return entry?.isFile() && entry.size > 0;
  });
}

/** micromamba waits a minute for a silent channel, whatever its settings. It saves what it gets as that arrives. */
function abortIfNothingArrives(folder: string) {
  const silence = new AbortController();
  const timer = setTimeout(() => {
    try {
      if (!holdsData(folder)) silence.abort(new Error(`nothing came for ${FIRST_BYTES_WITHIN_S} s`));
    } catch {
      // Files are coming and going, so it is at work.
    }
  }, FIRST_BYTES_WITHIN_S * 1000);
  return { signal: silence.signal, cancel: () => clearTimeout(timer) };
}

async function download({ version, builds }: CondaPin, { folder, report }: Download): Promise<string> {
  const build = builds[PLATFORM];
  if (!build) throw new Error(`there is none for ${PLATFORM}`);
  const [conda] = firstInstalled(CONDAS) ?? [];
  if (!conda) throw new Error('neither micromamba nor conda is installed');
  const prefix = join(folder, 'environment');
  const options = ['--yes', '--no-deps', '--override-channels', '--channel', 'conda-forge'];
  const env = {
    CONDA_REMOTE_CONNECT_TIMEOUT_SECS: '5',
    CONDA_REMOTE_MAX_RETRIES: '0',
    ...process.env,
    CONDA_REGISTER_ENVS: 'false',
    // Not the user's cache of packages, where it would leave 600 MB.
    CONDA_PKGS_DIRS: join(folder, 'packages'),
  };
  const command = [conda, 'create', ...options, '--prefix', prefix, `temporalio-cli=${version}=${build.name}`] as const;
  const watch = conda === 'micromamba' ? abortIfNothingArrives(folder) : undefined;
  await runPackageManager(command, { name: conda, env, signal: watch?.signal, report }).finally(watch?.cancel);
  const program = realpathSync(join(prefix, 'bin/temporal'));
  await checkSha256(program, build.sum);
  report('pinned checksum verified');
  return program;
}

export const condaSource = (pin: CondaPin): Source => ({
  title: `conda-forge's temporalio-cli ${pin.version}`,
  server: pin.server,
  file: `temporal-${pin.version}-${PLATFORM}-conda`,
  download: (options) => download(pin, options),
});
