import { readFileSync } from 'node:fs';
import type { TLSConfig } from '@temporalio/client';
import { messageOf } from '../domain/format.ts';
import { flag, privateKey, unwrap } from '../domain/settings/kinds.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { absolute, type Config, isSdkVariable } from '../process/config.ts';
import { LOOPBACK } from '../process/ports.ts';
import { StartupError } from '../process/startup-error.ts';

/** How to reach a Temporal server: the options that the client's connection and the worker's share. */
export interface Target {
  address: string;
  tls?: TLSConfig | boolean;
  apiKey?: string;
}

type SdkVariables = Record<string, string>;

export function addressOf({ temporal_address: address, temporal_port: port }: Settings): string {
  if (!address) return `${LOOPBACK}:${port}`;
  return /:\d+$/.test(address) ? address : `${address}:7233`;
}

/** The SDK's TLS and API key variables that are set. The embedded server takes none. */
export function sdkVariables({ settings, variables }: Config): SdkVariables {
  const entries = Object.entries(settings.temporal_address ? variables : {})
    .map(([name, value = '']) => [name, unwrap(value)] as const)
    .filter(([name, value]) => isSdkVariable(name) && value !== '');
  return Object.fromEntries(entries);
}

function readFlag(variables: SdkVariables, name: string): boolean | undefined {
  const { data, error } = flag().optional().safeParse(variables[name]);
  if (error) throw new StartupError(`${name} must be ${error.issues[0]?.message}.`);
  return data;
}

function readPem(variables: SdkVariables, name: string): Buffer | undefined {
  const [path, data] = [variables[`${name}_PATH`], variables[`${name}_DATA`]];
  if (path && data) throw new StartupError(`${name}_PATH and ${name}_DATA are both set. Keep one.`);
  if (!path && !data) return undefined;
  let pem: Buffer;
  try {
    pem = path ? readFileSync(absolute(path)) : Buffer.from(privateKey().safeParse(data).data ?? `${data}`);
  } catch (error) {
    throw new StartupError(`Can't read ${name}_PATH (${messageOf(error)}). Set it to a PEM file.`);
  }
  if (pem.includes('-----BEGIN ')) return pem;
  throw new StartupError(`${name}_${path ? 'PATH' : 'DATA'} must be in PEM form, which starts with -----BEGIN.`);
}

function readTls(variables: SdkVariables): Target['tls'] {
  const isOn = readFlag(variables, 'TEMPORAL_TLS');
  if (isOn === false) return false;
  if (readFlag(variables, 'TEMPORAL_TLS_DISABLE_HOST_VERIFICATION')) {
    throw new StartupError(
      "The TypeScript SDK has no TEMPORAL_TLS_DISABLE_HOST_VERIFICATION. Set TEMPORAL_TLS_SERVER_NAME to the certificate's name instead.",
    );
  }
  const crt = readPem(variables, 'TEMPORAL_TLS_CLIENT_CERT');
  const key = readPem(variables, 'TEMPORAL_TLS_CLIENT_KEY');
  if (!crt !== !key) {
    throw new StartupError('Set TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH together, or neither.');
  }
  const tls = {
    serverNameOverride: variables.TEMPORAL_TLS_SERVER_NAME,
    serverRootCACertificate: readPem(variables, 'TEMPORAL_TLS_SERVER_CA_CERT'),
    clientCertPair: crt && key && { crt, key },
  };
  // With neither, the SDK turns TLS on if there is an API key.
  return Object.values(tls).some(Boolean) ? tls : isOn;
}

export function targetOf(config: Config): Target {
  const variables = sdkVariables(config);
  return { address: addressOf(config.settings), tls: readTls(variables), apiKey: variables.TEMPORAL_API_KEY };
}
