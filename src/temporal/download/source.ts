export const PLATFORM = `${process.platform}-${process.arch}`;

/** SHA-256 sums, by Node's names for the platform and the processor. */
export type Sums = Record<string, string>;

export interface Download {
  /** An empty folder to work in. */
  folder: string;
  report(progress: string): void;
}

/** A place that has one version of the Temporal CLI. */
export interface Source {
  title: string;
  /** The version of the server inside. */
  server: string;
  /** The name in the cache. */
  file: string;
  /** What whoever runs this CLI should know. */
  caution?: string;
  /** Gives the path of the checked program, inside the folder. */
  download(download: Download): Promise<string>;
}
