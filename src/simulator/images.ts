import type { Reply } from '../host/shell.ts';
import { SimulatedDrive } from './drive/drive.ts';
import { failure, ok } from './replies.ts';

/** The host's file system, as far as a rescue's images need one. An image is a drive that was never plugged in. */
export class Images {
  /** Each with the bytes that are free there. */
  readonly folders = new Map([['/mnt/tank', 60e12]]);
  readonly files = new Map<string, SimulatedDrive>();
  private made = 0;

  room = (path: string): number | undefined => this.folders.get(path.slice(0, path.lastIndexOf('/')));

  check(path: string): Reply {
    if (this.files.has(path)) return ok('@refused exists');
    if (/^\/(dev|proc|sys)\//.test(path)) return ok('@refused devices');
    return ok(this.room(path) === undefined ? '@refused folder' : `@room ${this.room(path)}`);
  }

  create(path: string, size_bytes: number): Reply {
    if (this.files.has(path)) return failure('File exists');
    const file = new SimulatedDrive(
      { serial: `${++this.made}:${Date.now()}`, model: path, kind: 'ata', size_bytes },
      1,
    );
    this.files.set(path, file);
    return ok(`@image ${file.serial}`);
  }
}
