// A workflow of your own, with a burn-in of each drive as its child. run.mjs starts it and is its worker.
import { isCancellation } from '@temporalio/workflow';
import { burnInChild } from 'drive-burnin/workflow';

/**
 * @typedef {object} Shipment
 * @property {string[]} serials The drives to erase. To name one here is to confirm it.
 * @property {import('drive-burnin/workflow').Plan} [plan]
 * @property {string} [taskQueue] The app's, if that isn't `burnin`.
 */

/**
 * Burns in the drives side by side, and says which to send back. A drive with no verdict is never one of those: its
 * start was refused, it was cancelled, or the host was at fault.
 *
 * @param {Shipment} shipment
 */
export async function acceptShipment({ serials, ...rest }) {
  const drives = await Promise.all(serials.map((serial) => judge(serial, rest)));
  return {
    send_back: drives.filter(({ state }) => state === 'failed'),
    keep: drives.filter(({ state }) => state === 'passed'),
    no_verdict: drives.filter(({ state }) => state !== 'failed' && state !== 'passed'),
  };
}

/**
 * @param {string} serial
 * @param {Omit<Shipment, 'serials'>} shipment
 */
async function judge(serial, { plan = 'standard', taskQueue }) {
  try {
    const input = { drive_id: serial, confirm_serial: serial, plan, operator: 'accept-shipment' };
    const { state, failure_reason, error_text } = await burnInChild(input, { taskQueue });
    return { serial, state, why: [failure_reason, error_text].filter(Boolean).join(': ') };
  } catch (error) {
    if (isCancellation(error)) throw error;
    // One drive's trouble must not lose the verdicts of the others.
    const { message } = /** @type {Error} */ (error);
    return { serial, state: 'unknown', why: message };
  }
}
