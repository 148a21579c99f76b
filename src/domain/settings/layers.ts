import { z } from 'zod';
import { refuseNames, withChanges, withDefaults } from './parse.ts';
import { isEditable, isSetting, type Settings } from './settings.ts';

/** The values that belong to one server, and how each names it. Empty while no host is set. */
const SERVER_OF = {
  ssh_password: ({ ssh_host }: Settings) => ssh_host.toLowerCase(),
  smtp_password: ({ smtp_host }: Settings) => smtp_host.toLowerCase(),
  ssh_host_key: ({ ssh_host, ssh_port }: Settings) => ssh_host && `${ssh_host.toLowerCase()} port ${ssh_port}`,
};
const boundNameSchema = z.enum(['ssh_password', 'smtp_password', 'ssh_host_key']);
type BoundName = z.infer<typeof boundNameSchema>;

const serversSchema = z.partialRecord(boundNameSchema, z.string());
/** The server that each such value was given for, in each layer. */
export const ownersSchema = z.object({ saved: serversSchema, environment: serversSchema });

export interface Layers {
  environment: Partial<Settings>;
  saved: Partial<Settings>;
  owners: z.infer<typeof ownersSchema>;
}

const merge = ({ environment, saved }: Layers) => withDefaults({ ...environment, ...saved });

/** Gives each value that has no server yet to the one that is set now. A host in the environment owns what is there. */
export function claim(layers: Layers): Layers {
  const { environment, saved } = layers;
  const owners: Layers['owners'] = { saved: {}, environment: {} };
  for (const name of boundNameSchema.options) {
    const server = SERVER_OF[name](merge(layers));
    if (name in saved) owners.saved[name] = layers.owners.saved[name] || server;
    if (environment[name]) {
      owners.environment[name] =
        SERVER_OF[name](withDefaults(environment)) || layers.owners.environment[name] || server;
    }
  }
  return { environment, saved, owners };
}

function valueFor(server: string, name: BoundName, layers: Layers): string {
  const layer = (['saved', 'environment'] as const).find((each) => layers.owners[each][name] === server);
  return (layer && layers[layer][name]) ?? '';
}

/** Saved values over the environment's, without those that belong to another server. */
export function resolve(layers: Layers): Settings {
  const settings = merge(layers);
  for (const name of boundNameSchema.options) settings[name] = valueFor(SERVER_OF[name](settings), name, layers);
  return settings;
}

function whyNotEditable(name: string): string {
  const lower = name.toLowerCase();
  if (isEditable(lower)) return `is saved in lower case, as ${lower}`;
  return isSetting(lower)
    ? `needs a restart: set ${name.toUpperCase()} in the environment or in .env`
    : 'is not a setting';
}

export function applyChanges(layers: Layers, changes: Record<string, unknown>): Layers {
  const refused = Object.keys(changes).filter((name) => !isEditable(name));
  refuseNames(refused, whyNotEditable);
  const saved = withChanges(layers.saved, changes);
  const savedFor = { ...layers.owners.saved };
  for (const name of boundNameSchema.options) if (changes[name] !== undefined) delete savedFor[name];
  return claim({ ...layers, saved, owners: { ...layers.owners, saved: savedFor } });
}
