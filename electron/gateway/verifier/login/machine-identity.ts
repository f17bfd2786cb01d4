import type { GatewayConfig } from '@app/gateway/config/load';
import { readConfiguredFile, readSigningKey } from '@app/gateway/keys';
import { signerOf } from '@keys/key-handle';
import { TrustdeskError } from '@shared/errors/index';
import { didKeyUrl } from '@trust/did/key';
import { readTokens } from '@trust/intake/read-tokens';
import { parseJson } from '@trust/json';
import type { JwsSigner } from '@trust/signer';

export interface MachineIdentity {
  signer: JwsSigner;
  /** A JWT, or a JSON-LD document. */
  credential: unknown;
}

/** FIWARE's default, and a key type that stands where a key's id belongs. */
const NO_KEY_ID = 'JsonWebKey2020';

function keyUrlOf(did: string, method: string): string {
  if (method.startsWith('did:')) return method;
  if (method !== NO_KEY_ID) return `${did}#${method.replace(/^#/, '')}`;
  return did.startsWith('did:key:') ? didKeyUrl(did) : did.startsWith('did:jwk:') ? `${did}#0` : did;
}

/** Who the gateway is when a list asks it to log in. */
export async function readMachineIdentity(config: GatewayConfig): Promise<MachineIdentity> {
  const { keyPath, credentialPath, clientId, keyType, verificationMethod } = config.m2m;
  const { did } = config.verifier;
  if (!keyPath || !credentialPath || !clientId || !did) {
    const needed = 'm2m.keyPath, m2m.credentialPath, m2m.clientId and verifier.did';
    throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `m2m.authEnabled needs ${needed}.`);
  }
  const key = await readSigningKey(config, 'm2m.keyPath', keyPath, keyType === 'RSAPS256' ? 'PS256' : 'RS256');
  const [found, another] = readTokens(await readConfiguredFile(config, 'm2m.credentialPath', credentialPath));
  if (!found || another) {
    throw new TrustdeskError(
      'GATEWAY_CONFIG_INVALID',
      `${credentialPath} (m2m.credentialPath) must hold one credential.`,
    );
  }
  return {
    signer: signerOf(key, keyUrlOf(did, verificationMethod), did),
    credential: parseJson(found.token) ?? found.token,
  };
}
