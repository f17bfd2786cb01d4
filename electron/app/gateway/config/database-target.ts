import path from 'node:path';
import { TrustdeskError } from '@shared/errors/index';
import type { DatabaseTarget, ServerTarget } from '@store/gateway/connect';
import type { Env } from './environment';
import type { GatewaySettings } from './schema';

const DEFAULT_PORTS = { postgres: 5432, mysql: 3306 };

const ENGINES: Record<string, ServerTarget['engine']> = {
  'postgres:': 'postgres',
  'postgresql:': 'postgres',
  'mysql:': 'mysql',
  'mariadb:': 'mysql',
};

function tlsOf(mode: string): ServerTarget['tls'] {
  if (/^(disabled?|false|allow|prefer(red)?)$/i.test(mode)) return 'off';
  if (/^(required?|skip-verify|no-verify)$/i.test(mode)) return 'encrypt';
  if (/^(true|verify[-_](ca|full|identity))$/i.test(mode)) return 'verify';
  throw new TrustdeskError('GATEWAY_CONFIG_INVALID', "The database's SSL mode is not known.", {
    remedy: 'Use disable, require or verify-full.',
  });
}

/** The flags that MySQL's JDBC driver had before `sslMode`. */
function olderSslMode(options: Map<string, string>): string {
  const isSet = (name: string) => options.get(name)?.toLowerCase() === 'true';
  if (isSet('verifyservercertificate')) return 'verify-full';
  return isSet('usessl') || isSet('requiressl') ? 'require' : 'disable';
}

function fromUrl(text: string, setting: string): DatabaseTarget {
  const plain = text.trim().replace(/^jdbc:/, '');
  const file = /^sqlite:(?:\/\/)?(.+)$/.exec(plain)?.[1];
  if (file) return { engine: 'sqlite', file: file === ':memory:' ? file : path.resolve(file) };
  try {
    const url = new URL(plain);
    const engine = ENGINES[url.protocol];
    const options = new Map([...url.searchParams].map(([key, value]) => [key.toLowerCase(), value]));
    if (engine && url.hostname && url.pathname.length > 1) {
      return {
        engine,
        host: url.hostname.replace(/^\[|\]$/g, ''),
        port: url.port ? Number(url.port) : DEFAULT_PORTS[engine],
        name: decodeURIComponent(url.pathname.slice(1)),
        user: decodeURIComponent(url.username) || options.get('user'),
        password: decodeURIComponent(url.password) || options.get('password'),
        tls: tlsOf(options.get('sslmode') ?? options.get('ssl') ?? olderSslMode(options)),
      };
    }
  } catch (error) {
    if (error instanceof TrustdeskError) throw error;
  }
  // The URL may hold a password, so it is not quoted.
  throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `${setting} is not a database URL.`, {
    remedy: 'Use postgres://user:password@host/name, mysql://user:password@host/name or sqlite:FILE.',
  });
}

function fromDatasource(env: Env): DatabaseTarget | undefined {
  const url = env.DATASOURCES_DEFAULT_URL;
  // H2 is the original's in-memory database, for which our own file stands in.
  if (!url || url.startsWith('jdbc:h2:')) return undefined;
  const target = fromUrl(url, 'DATASOURCES_DEFAULT_URL');
  if (target.engine === 'sqlite') return target;
  return {
    ...target,
    user: env.DATASOURCES_DEFAULT_USERNAME ?? target.user,
    password: env.DATASOURCES_DEFAULT_PASSWORD ?? target.password,
  };
}

/** FIWARE's Helm chart writes `type: postgres` with every other value empty, also for a verifier without a database. */
export function isBlankBlock({ url, type, host, name, user, password }: GatewaySettings['database']): boolean {
  return type !== undefined && type !== 'sqlite' && host === 'localhost' && !(url || name || user || password);
}

/** The first of: a URL, the `database` block, the `DATASOURCES_DEFAULT_*` variables, a file in the workspace. */
export function databaseTarget(settings: GatewaySettings['database'], env: Env, ownFile: string): DatabaseTarget {
  const { url, type, host, port, name, user, password, sslMode } = settings;
  if (url) return fromUrl(url, 'database.url (or TRUSTDESK_DATABASE_URL)');
  if (type === 'sqlite') return name ? fromUrl(`sqlite:${name}`, 'database.name') : { engine: type, file: ownFile };
  if (type && name)
    return { engine: type, host, port: port ?? DEFAULT_PORTS[type], name, user, password, tls: tlsOf(sslMode) };
  if ((type || name) && !isBlankBlock(settings)) {
    throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `database.${type ? 'name' : 'type'} is missing.`);
  }
  return fromDatasource(env) ?? { engine: 'sqlite', file: ownFile };
}

export function describeTarget(target: DatabaseTarget): string {
  return target.engine === 'sqlite' ? target.file : `${target.engine}://${target.host}:${target.port}/${target.name}`;
}
