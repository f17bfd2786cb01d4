import { attemptLog, type AttemptLog } from '@app/gateway/attempt-log';
import { gatewayConfig, type GatewayConfig } from '@app/gateway/config/load';
import { asyncService, gatewayStore, singleUseStore } from '@app/gateway/database';
import { fixedKey, gatewayKey, openSigningKey, type GatewayKey } from '@app/gateway/keys';
import { serviceCatalogue, type ServiceCatalogue } from '@app/gateway/services/catalogue';
import type { Context } from '@app/workspace/context';
import { loginsComponent, LoginStore } from '@store/gateway/logins';
import type { SingleUseStore } from '@store/gateway/single-use';
import { loadClientIdentity, type ClientIdentity } from './client-identity';
import type { Login, LoginOutcome } from './login';
import { openTrustCore, type TrustCore } from './trust-core';

/** What the verifier's use cases work with. */
export interface LoginContext {
  context: Context;
  settings: GatewayConfig['verifier'];
  /** The public base URL. */
  host(): string;
  services: ServiceCatalogue;
  logins: LoginStore<Login, LoginOutcome>;
  singleUse: SingleUseStore;
  attempts: AttemptLog;
  core: TrustCore;
  /** How the verifier introduces itself to wallets. */
  identity: ClientIdentity;
  tokenKey(): Promise<GatewayKey>;
  /** Told of each presentation that is judged. */
  count(service: string, flow: string, verdict: string): void;
}

export interface LoginContextOptions extends Pick<LoginContext, 'host' | 'count'> {
  notice(message: string): void;
  /** Told of a key that must be kept published. */
  onKey(key: GatewayKey): void;
}

const loginStore = gatewayStore(
  loginsComponent,
  (sql, context) => new LoginStore<Login, LoginOutcome>(sql, () => context.now()),
);

async function loadTokenKey(context: Context, config: GatewayConfig): Promise<GatewayKey> {
  const { generateKey, keyPath = '', keyAlgorithm, jwtExpiration, clientIdentification } = config.verifier;
  if (generateKey) return gatewayKey(context, 'verifier', keyAlgorithm, jwtExpiration * 60);
  const key = await openSigningKey(context, config, 'verifier.keyPath', keyPath, keyAlgorithm);
  return fixedKey(key, clientIdentification.kid ?? clientIdentification.id);
}

export async function openLoginContext(
  context: Context,
  { host, count, notice, onKey }: LoginContextOptions,
): Promise<LoginContext> {
  const config = await gatewayConfig(context);
  const tokenKey = asyncService(async () => {
    const key = await loadTokenKey(context, config);
    onKey(key);
    return key;
  });
  return {
    context,
    settings: config.verifier,
    host,
    count,
    tokenKey: () => tokenKey(context),
    services: await serviceCatalogue(context),
    logins: await loginStore(context),
    singleUse: await singleUseStore(context),
    attempts: await attemptLog(context),
    identity: await loadClientIdentity(context, config, notice),
    core: await openTrustCore(context, config),
  };
}
