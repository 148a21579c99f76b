import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { REQUEST_BYTES } from '../src/domain/scan/plan.ts';
import { inPackage } from '../src/process/package.ts';
import { type Figure, round, Skipped, secondsFor } from './report.ts';

const SIZE = 2 ** 30;
const RUNS = 3;
const LIBRARY = ['steps', 'linux', 'thorough', 'fast'].map((name) => `. "$SCRIPTS/${name}.sh"`).join('; ');

/** Each writes the device once and reads it once. Ours are the host's own functions, so their flags are the product's. */
const COMMANDS = {
  dd: 'dd if=/dev/zero of="$DRIVE" bs=1M count=1024 oflag=direct && dd if="$DRIVE" of=/dev/null bs=1M iflag=direct',
  badblocks: `${LIBRARY}; run_badblocks 0 ${SIZE} -f -w -s -t "$PATTERN"`,
  plainBadblocks: 'badblocks -w -t 0xaa "$DRIVE"',
  fio: `${LIBRARY}; run_fio write 0 ${SIZE} "$REQUEST" && run_fio read 0 ${SIZE} "$REQUEST"`,
  plainFio: 'fio --name=plain --filename="$DRIVE" --verify=crc32c --verify_state_save=0 --rw=write',
};

/** On a loop device over a file in memory, so that the tool is the limit. */
export async function tools(): Promise<Figure[]> {
  if (process.platform !== 'linux' || process.getuid?.() !== 0)
    throw new Skipped('it needs root on Linux, with badblocks and fio.');
  const folder = mkdtempSync('/dev/shm/burnin-bench-');
  let device = '';
  try {
    writeFileSync(join(folder, 'image'), Buffer.alloc(SIZE));
    device = execFileSync('losetup', ['--find', '--show', join(folder, 'image')], { encoding: 'utf8' }).trim();
    const scan = { UNIT: '4096', REQUEST: `${REQUEST_BYTES}`, PATTERN: '170', LIMIT: '1', FILL: '0x8082848688909294' };
    const env = {
      ...process.env,
      ...scan,
      DRIVE: device,
      SCRATCH: join(folder, 'step'),
      SCRIPTS: inPackage('src/host/scripts'),
    };

    async function speedOf(script: string): Promise<number> {
      const times: number[] = [];
      for (let run = 0; run < RUNS; run++)
        times.push(
          await secondsFor(() => execFileSync('taskset', ['-c', '0', 'sh', '-c', script], { env, stdio: 'pipe' })),
        );
      return (2 * SIZE) / Math.min(...times) / 1e9;
    }
    const dd = await speedOf(COMMANDS.dd);
    async function compare(name: string, ours: string, plain: string): Promise<Figure> {
      const [value, usual] = [await speedOf(ours), await speedOf(plain)];
      const beside = `${round(value / usual)} times its defaults (${round(usual)}), ${round(value / dd)} times dd (${round(dd)})`;
      return { name, value, unit: 'GB/s', least: 1, beside };
    }
    return [
      await compare('badblocks, our flags', COMMANDS.badblocks, COMMANDS.plainBadblocks),
      await compare('fio, our flags', COMMANDS.fio, COMMANDS.plainFio),
    ];
  } finally {
    if (device) execFileSync('losetup', ['--detach', device]);
    rmSync(folder, { recursive: true });
  }
}
