import { bootGuest } from '../virtual-host/boot.ts';

/** The files share one new guest. With LAB_KEEP they use the one that `lab up` has booted, and leave it running. */
export default () => (process.env.LAB_KEEP ? undefined : bootGuest('debian'));
