/** The workflow id is the lock on a drive: burn-ins, lone self-tests and the quarantine all run under it. */
export const workflowIdOf = (driveId: string): string => `burnin-${driveId}`;
