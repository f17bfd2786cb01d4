import { z } from 'zod';
import type { Surroundings } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import { isObject } from '@trust/json';
import { coreOf } from './conform';
import { GatewaySettings } from './schema';

export type Env = Surroundings['env'];

const PREFIX = 'VCVERIFIER_';

/** Variables of the Trusted Issuers List, and our own. */
const ALIASES: Record<string, string> = {
  MICRONAUT_SERVER_PORT: 'server.port',
  MICRONAUT_METRICS_ENABLED: 'metrics.enabled',
  GENERAL_BASEPATH: 'issuersList.basePath',
  TRUSTDESK_PUBLIC_URL: 'server.host',
  TRUSTDESK_DATABASE_URL: 'database.url',
};

export interface SettingKey {
  path: string[];
  variable: string;
  isList: boolean;
}

/** Each setting that a variable can override. */
export function settingKeys(schema: z.core.$ZodType = GatewaySettings, path: string[] = []): SettingKey[] {
  const core = coreOf(schema);
  if (core instanceof z.ZodObject) {
    return Object.entries(core.shape).flatMap(([key, child]) => settingKeys(child as z.ZodType, [...path, key]));
  }
  const isList = core instanceof z.ZodArray;
  if (core instanceof z.ZodRecord || (isList && coreOf(core.element) instanceof z.ZodObject)) return [];
  const words = path.map((key) => key.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase());
  return [{ path, variable: PREFIX + words.join('_'), isList }];
}

/** Replaces `${NAME}` and `${NAME|fallback}` in every text value. */
export function expandVariables(value: unknown, env: Env): unknown {
  if (Array.isArray(value)) return value.map((item) => expandVariables(item, env));
  if (isObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, expandVariables(entry, env)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(/\$\{\s*(\w+)\s*(?:\|([^}]*))?\}/g, (_whole, name: string, fallback: string | undefined) => {
    const replacement = env[name] || (fallback?.trim() ?? env[name]);
    if (replacement !== undefined) return replacement;
    throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `The configuration uses \${${name}}, which is not set.`, {
      remedy: `Set the variable, or give a fallback: \${${name}|value}.`,
    });
  });
}

function assign(target: Record<string, unknown>, [name = '', ...rest]: string[], value: unknown): void {
  const key = Object.keys(target).find((written) => written.toLowerCase() === name.toLowerCase()) ?? name;
  if (rest.length === 0) {
    target[key] = value;
    return;
  }
  const child = target[key];
  assign((target[key] = isObject(child) ? child : {}), rest, value);
}

// Kubernetes describes a service named "vcverifier" with variables of this prefix.
const SERVICE_LINK = /^VCVERIFIER_(.*_)?(SERVICE_(HOST|PORT).*|PORT_\d+_.*)$|^VCVERIFIER_PORT$/;

/** Writes the overrides into the settings, and gives the variables that look like one but match no setting. */
export function applyOverrides(settings: Record<string, unknown>, env: Env): string[] {
  const keys = settingKeys();
  for (const [variable, path] of Object.entries(ALIASES)) {
    if (env[variable]) assign(settings, path.split('.'), env[variable]);
  }
  for (const { path, variable, isList } of keys) {
    const text = env[variable];
    if (text) assign(settings, path, isList ? text.split(',').map((item) => item.trim()) : text);
  }
  const known = new Set(keys.map(({ variable }) => variable));
  return Object.keys(env).filter((name) => name.startsWith(PREFIX) && !known.has(name) && !SERVICE_LINK.test(name));
}
