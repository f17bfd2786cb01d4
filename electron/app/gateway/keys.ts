import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context } from '@app/workspace/context';
import { readUserText } from '@app/workspace/files/user-files';
import { generateSigningKey, serverAlgorithmOf, signingKeyOfPem, type ServerAlgorithm } from '@keys/gateway-keys';
import { signerOf, type SigningKey } from '@keys/key-handle';
import { isTokenUri } from '@keys/pkcs11/uri';
import { TrustdeskError } from '@shared/errors/index';
import { publicKeysComponent, PublicKeyStore } from '@store/gateway/public-keys';
import type { PublicJwk } from '@trust/records';
import type { JwsSigner } from '@trust/signer';
import { configuredPath, type GatewayConfig } from './config/load';
import { gatewayStore } from './database';

export type PublishedJwk = PublicJwk & { kid: string; alg: string; use: 'sig' };

export interface GatewayKey {
  signer: JwsSigner;
  /** This process's key first, then those of other replicas and of earlier runs. */
  published(): Promise<PublishedJwk[]>;
  /** Keeps the key published while it signs nothing. Call it every `RENEWAL_SECONDS`. */
  renew(): Promise<void>;
}

export const RENEWAL_SECONDS = 300;
const MAX_PEM_BYTES = 256 * 1024;

const publicKeys = gatewayStore(publicKeysComponent, (sql) => new PublicKeyStore(sql));

const publishedJwk = (key: SigningKey, kid: string): PublishedJwk => ({
  ...key.publicJwk,
  kid,
  alg: key.algorithm,
  use: 'sig',
});

/**
 * Makes a key that never leaves this process's memory. Replicas share only the public halves, through the database,
 * so each one's JWKS verifies what any of them signed, also before a restart.
 */
export async function gatewayKey(
  context: Context,
  purpose: string,
  alg: 'ES256' | 'RS256',
  tokenSeconds = 3600,
): Promise<GatewayKey> {
  const [store, key] = await Promise.all([publicKeys(context), generateSigningKey(alg)]);
  const own = publishedJwk(key, key.thumbprint);
  const signer = signerOf(key);
  let renewAt = 0;
  let renewal: Promise<void> | undefined;

  async function publish(): Promise<void> {
    const now = context.now().getTime();
    await store.publish(own.kid, purpose, own, now, now + (tokenSeconds + 2 * RENEWAL_SECONDS) * 1000);
    renewAt = now + 2 * RENEWAL_SECONDS * 1000;
  }
  const renew = () => (renewal ??= publish().finally(() => (renewal = undefined)));

  await renew();
  return {
    renew,
    signer: {
      ...signer,
      async sign(data) {
        if (context.now().getTime() >= renewAt) await renew();
        return signer.sign(data);
      },
    },
    async published() {
      const live = await store.live<PublishedJwk>(purpose, context.now().getTime());
      return [own, ...live.filter(({ kid }) => kid !== own.kid)];
    },
  };
}

export function readConfiguredFile(config: GatewayConfig, setting: string, name: string): Promise<string> {
  return readUserText(configuredPath(config, name), MAX_PEM_BYTES, `${name} (${setting})`);
}

export async function readSigningKey(config: GatewayConfig, setting: string, name: string, alg?: ServerAlgorithm) {
  return signingKeyOfPem(await readConfiguredFile(config, setting, name), `${name} (${setting})`, alg);
}

/** From a PEM file, or on the token that a PKCS #11 URI names. */
export async function openSigningKey(
  context: Context,
  config: GatewayConfig,
  setting: string,
  name: string,
  alg?: ServerAlgorithm,
): Promise<SigningKey> {
  if (!isTokenUri(name)) return readSigningKey(config, setting, name, alg);
  const [key, another] = await workspaceKeyring(context).unlockedTokens().find(name);
  if (!key || another)
    throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `${setting} must name one key on the token, by object or id.`);
  await key.prove('signing');
  serverAlgorithmOf(key.publicJwk, `The token of ${setting}`, alg);
  return key;
}

/** A key that the operator gave to every replica. */
export function fixedKey(key: SigningKey, kid = key.thumbprint): GatewayKey {
  return { signer: signerOf(key, kid), published: async () => [publishedJwk(key, kid)], renew: async () => undefined };
}
