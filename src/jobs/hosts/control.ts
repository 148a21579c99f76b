import { loginOf } from '../../domain/address.ts';
import { DEFAULT_HOST, MAX_HOSTS } from '../../domain/drive/host.ts';
import type { HostControl } from '../../domain/drive/host-control.ts';
import { counted } from '../../domain/format.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import {
  addressOf,
  applyOwnChanges,
  refuseOtherSettings,
  settingsOfHost,
} from '../../domain/settings/host-settings.ts';
import type { Settings } from '../../domain/settings/settings.ts';
import { checkHost } from '../../host/check-host.ts';
import { meetMachine } from '../../host/machine.ts';
import { waitAtMost } from '../../host/wait-at-most.ts';
import type { JobDependencies } from '../dependencies.ts';
import { JUST_NOW_MS } from './brief-listing.ts';
import { type KnownHost, sameMachineAs } from './hosts.ts';
import { planMove } from './move.ts';

const FIRST_LISTING_MS = 20_000;

export function createHostControl({ store, settings, hosts }: JobDependencies): HostControl {
  function objectToMachine(id: string | undefined, tried: Settings, bootId: string | null): string | null {
    const atAddress = hosts.inUse().filter((host) => addressOf(host.settings.current()) === addressOf(tried));
    const twin = [...atAddress, ...hosts.withBootId(bootId)].find((host) => host.id !== id);
    return twin ? `${sameMachineAs(twin.id)} If its address has changed, change that host instead.` : null;
  }

  function refuseTwin(...values: Parameters<typeof objectToMachine>): void {
    const objection = objectToMachine(...values);
    if (objection) throw new Refusal('conflict', 'same_machine', objection);
  }

  function refuseId(id: string): void {
    const taken = hosts.list().find((host) => host.id.toLowerCase() === id.toLowerCase());
    if (taken)
      throw new Refusal(
        'conflict',
        'host_exists',
        `There is a host ${taken.id} already. Change that one, or choose another id.`,
      );
    if (hosts.list().length >= MAX_HOSTS)
      throw new Refusal(
        'conflict',
        'too_many_hosts',
        `An app serves at most ${MAX_HOSTS} hosts. Remove one, or run a second app.`,
      );
  }

  function refuseBusy(id: string, what: string): void {
    const open = store.jobs.openInBrief(id);
    if (open.length === 0) return;
    const jobs = `${counted(open.length, 'open job')}, such as job ${open[0]?.id}`;
    throw new Refusal(
      'conflict',
      'host_busy',
      `The host ${id} has ${jobs}, so it can't be ${what}. Wait for its jobs, or cancel them.`,
    );
  }

  /** A host that has rebooted a moment ago is still known by its old boot id. */
  const meet = async (tried: Settings, id?: string) =>
    (await Promise.all([meetMachine(tried), hosts.listBriefly(JUST_NOW_MS, id)]))[0];

  /** So that no start after the reply can overlook a drive that this machine shares. */
  async function firstListing(host: KnownHost): Promise<void> {
    const listed = host.drives(0).catch(() => {});
    await waitAtMost(FIRST_LISTING_MS, listed);
  }

  return {
    async add(id, given, operator) {
      const own = applyOwnChanges({}, given);
      const tried = settingsOfHost(settings.current(), own);
      refuseId(id);
      refuseTwin(id, tried, null);
      const { hostKey, bootId } = await meet(tried);
      // Another request may have come first.
      refuseId(id);
      refuseTwin(id, tried, bootId);
      store.transaction(() => {
        store.hosts.save(id, { ...own, ...(hostKey && { ssh_host_key: hostKey }) });
        store.audit.record('host_added', `The host ${id} was added: ${loginOf(tried)}.`, { operator, host_id: id });
      });
      const host = hosts.open(id);
      if (hostKey) await firstListing(host);
    },

    async change(id, asked, operator) {
      refuseOtherSettings(asked);
      const host = hosts.require(id);
      const from = addressOf(host.settings.current());
      const { changes, to, machine } = await planMove(host.settings, asked);
      const tried = host.settings.preview(changes);
      const elsewhere = `pointed at ${addressOf(tried)}, which doesn't answer with its pinned host key`;
      if (to === 'other') refuseBusy(id, elsewhere);
      const met = to === 'other' ? await meet(tried, id) : machine;

      if (hosts.require(id) !== host || addressOf(host.settings.current()) !== from)
        throw new Refusal(
          'conflict',
          'host_changed',
          `The host ${id} was changed meanwhile. Look at it, and try again.`,
        );
      if (to === 'other') refuseBusy(id, elsewhere);
      if (met) refuseTwin(id, tried, met.bootId);
      host.settings.save(changes, operator);
      if (met?.hostKey) await firstListing(host);
    },

    remove(id, operator) {
      const login = hosts.require(id).settings.current();
      refuseBusy(id, 'removed');
      const message = `The host ${id} was removed: ${loginOf(login)}. Its history stays.`;
      store.transaction(() => {
        store.hosts.remove(id);
        store.sightings.forget(id);
        if (login.ssh_host) store.audit.record('host_removed', message, { operator, host_id: id });
      });
      if (id === DEFAULT_HOST) settings.save({ ssh_host: '', ssh_password: null, ssh_host_key: null }, operator);
      else hosts.drop(id);
    },

    async check(id, asked) {
      refuseOtherSettings(asked);
      const own = id === undefined ? undefined : hosts.require(id).settings;
      const tried = own
        ? own.preview((await planMove(own, asked)).changes)
        : settingsOfHost(settings.current(), applyOwnChanges({}, asked));
      await hosts.listBriefly(JUST_NOW_MS, id);
      // A host as it is saved may be the one of two that has the machine.
      const isAsSaved =
        own && addressOf(own.current()) === addressOf(tried) && hosts.get(`${id}`)?.status().state === 'up';
      return checkHost(tried, {
        hostId: id ?? 'new',
        objectTo: (bootId) => (isAsSaved ? null : objectToMachine(id, tried, bootId)),
      });
    },
  };
}
