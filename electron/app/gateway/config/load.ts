import { existsSync } from 'node:fs';
import path from 'node:path';
import { isScalar, visit, type Document } from 'yaml';
import { service, type Context } from '@app/workspace/context';
import { readYaml } from '@app/workspace/files/read-yaml';
import { readUserText } from '@app/workspace/files/user-files';
import { messageOf, TrustdeskError, type ErrorCode } from '@shared/errors/index';
import type { DatabaseTarget } from '@store/gateway/connect';
import { isObject, refuseDeepNesting } from '@trust/json';
import { parseSettings, refuseUnknownKeys } from './conform';
import { databaseTarget, describeTarget, isBlankBlock } from './database-target';
import { applyOverrides, expandVariables } from './environment';
import { GatewaySettings } from './schema';

const GATEWAY_FILE = 'gateway.db';
const MAX_CONFIG_BYTES = 4 * 1024 * 1024;

export interface GatewayConfig extends GatewaySettings {
  file?: string;
  target: DatabaseTarget;
  /** What was ignored, for the operator to read at start-up. */
  notices: string[];
}

const RESTRICTING_BLOCK = /^(configRepo\.services|verifier\.(clients|tokenGrant|policies)|elsi)\./;
const TEXT_KEY = /^(password|user|name|id|kid|clientId)$/i;

/** A password such as 012345 or 1e3 is not the number that YAML takes it for. */
function keepAsWritten(document: Document): void {
  visit(document, {
    Pair(_index, { key, value }) {
      if (!isScalar(key) || !TEXT_KEY.test(String(key.value)) || !isScalar(value)) return;
      if (typeof value.value === 'number' && String(value.value) !== value.source) value.value = value.source;
    },
  });
}

/** YAML, or JSON, which is YAML too. */
export async function readSettings(file: string, code: ErrorCode = 'GATEWAY_CONFIG_INVALID'): Promise<unknown> {
  const { document, fault } = readYaml(await readUserText(file, MAX_CONFIG_BYTES), file, 'core', { merge: true });
  const refuse = (reason: string) => new TrustdeskError(code, `${file} cannot be read: ${reason}.`);
  // The library's message may quote the line, which may hold a password.
  if (fault) throw refuse(`line ${fault.line} is not valid YAML (${fault.code.toLowerCase().replaceAll('_', ' ')})`);
  keepAsWritten(document);
  let settings: unknown;
  try {
    settings = document.toJS() ?? {};
  } catch (error) {
    throw refuse(messageOf(error));
  }
  // An alias can contain itself.
  refuseDeepNesting(settings, file);
  return settings;
}

async function loadConfig({ env, dataFolder }: Context, file: string | undefined): Promise<GatewayConfig> {
  const written = expandVariables(file === undefined ? {} : await readSettings(file), env);
  if (!isObject(written)) {
    throw new TrustdeskError(
      'GATEWAY_CONFIG_INVALID',
      `${file} does not hold settings such as "server:" or "verifier:".`,
    );
  }
  const strayVariables = applyOverrides(written, env);
  const what = file ?? 'The environment';
  const { settings, unknownKeys } = parseSettings(GatewaySettings, written, what, 'GATEWAY_CONFIG_INVALID');
  // FIWARE's `eidas` block narrows which did:elsi signers count.
  const restricts = (key: string) => RESTRICTING_BLOCK.test(key) || (key === 'eidas' && settings.elsi.enabled);
  refuseUnknownKeys(unknownKeys.filter(restricts), what, 'GATEWAY_CONFIG_INVALID');
  const target = databaseTarget(settings.database, env, path.join(dataFolder, GATEWAY_FILE));

  const notices = [...unknownKeys, ...strayVariables].map((key) => `${key} is not a known setting, and is ignored.`);
  if (isBlankBlock(settings.database)) {
    notices.push(`database.name is not set, so state is kept in ${describeTarget(target)}.`);
  } else if (env.DATASOURCES_DEFAULT_URL && (settings.database.url || settings.database.type)) {
    notices.push(`DATASOURCES_DEFAULT_URL is ignored: the issuers list is kept in ${describeTarget(target)} too.`);
  }
  if (env.MICRONAUT_CONFIG_FILES || unknownKeys.includes('datasources')) {
    notices.push(
      `The issuers list's application.yaml is not read, and the list is kept in ${describeTarget(target)}. ` +
        'To name another database, set database.url or the DATASOURCES_DEFAULT_* variables.',
    );
  }
  return { ...settings, file: file && path.resolve(file), target, notices };
}

const loaded = service((): { config?: Promise<GatewayConfig> } => ({}));

/** Makes a file this context's configuration. Call it before anything reads the configuration. */
export function useConfigFile(context: Context, file: string | undefined): Promise<GatewayConfig> {
  const state = loaded(context);
  state.config = loadConfig(context, file);
  state.config.catch(() => (state.config = undefined));
  return state.config;
}

/** The file that `CONFIG_FILE` names, or else the defaults, with the environment's overrides. */
export function gatewayConfig(context: Context): Promise<GatewayConfig> {
  return loaded(context).config ?? useConfigFile(context, context.env.CONFIG_FILE || undefined);
}

/** A file that the configuration names: beside the configuration, or else in the working folder. */
export function configuredPath({ file }: GatewayConfig, name: string): string {
  const beside = path.resolve(path.dirname(file ?? '.'), name);
  return existsSync(beside) ? beside : path.resolve(name);
}
