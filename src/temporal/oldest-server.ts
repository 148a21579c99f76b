import { type Connection, isGrpcServiceError } from '@temporalio/client';
import { StartupError } from '../process/startup-error.ts';
import { isOlder, isRelease } from './versions.ts';

/** The oldest on which burn-ins have been run, with their summaries, search attributes and the report's Schedule. */
export const OLDEST_SERVER = '1.25.1';

/** PERMISSION_DENIED and UNIMPLEMENTED: the server, or a gateway before it, keeps its version to itself. */
const WITHHELD = [7, 12];

export function refuseOldVersion(server: string, version: string, cure: string): void {
  if (!isRelease(version) || !isOlder(version, OLDEST_SERVER)) return;
  throw new StartupError(`${server} is version ${version}, and the app needs ${OLDEST_SERVER} or later. ${cure}`);
}

export async function refuseOldServer(connection: Connection): Promise<void> {
  const { serverVersion } = await connection.workflowService.getSystemInfo({}).catch((error) => {
    if (isGrpcServiceError(error) && WITHHELD.includes(error.code)) return { serverVersion: '' };
    throw error;
  });
  refuseOldVersion(
    `Temporal at ${connection.options.address}`,
    serverVersion,
    'Upgrade it, or leave TEMPORAL_ADDRESS and TEMPORAL_CLI_PATH empty for the embedded server.',
  );
}
