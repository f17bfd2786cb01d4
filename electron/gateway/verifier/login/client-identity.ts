import { X509Certificate } from 'node:crypto';
import type { GatewayConfig } from '@app/gateway/config/load';
import { openSigningKey, readConfiguredFile } from '@app/gateway/keys';
import type { Context } from '@app/workspace/context';
import { generateSigningKey } from '@keys/gateway-keys';
import { signerOf, type SigningKey } from '@keys/key-handle';
import { errorWith, orNothing } from '@shared/errors/index';
import { didKeyOf, didKeyUrl, jwkOfDidKey } from '@trust/did/key';
import { thumbprintOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';
import type { JwsSigner } from '@trust/signer';

export interface ClientIdentity {
  id: string;
  signer: JwsSigner;
  x5c?: string[];
}

const SETTING = 'verifier.clientIdentification';
const DNS_PREFIX = 'x509_san_dns:';
const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

const invalid = errorWith('GATEWAY_CONFIG_INVALID');

export async function readCertificates(
  config: GatewayConfig,
  setting: string,
  name: string,
): Promise<X509Certificate[]> {
  const blocks = (await readConfiguredFile(config, setting, name)).match(PEM_CERTIFICATE) ?? [];
  const certificates = orNothing(() => blocks.map((pem) => new X509Certificate(pem)));
  if (certificates?.length) return certificates;
  throw invalid(`${name} (${setting}) does not hold certificates in PEM.`);
}

function checkCertificate(id: string, leaf: X509Certificate | undefined, key: SigningKey): void {
  if (leaf && thumbprintOf(leaf.publicKey.export({ format: 'jwk' }) as PublicJwk) !== key.thumbprint) {
    throw invalid(`The first certificate of ${SETTING}.certificatePath is not for the key of ${SETTING}.keyPath.`);
  }
  if (!id.startsWith(DNS_PREFIX)) return;
  if (!leaf) throw invalid(`${id} needs a certificate. Add ${SETTING}.certificatePath.`);
  if (leaf.checkHost(id.slice(DNS_PREFIX.length), { subject: 'never', wildcards: false })) return;
  throw invalid(`The certificate of ${SETTING} does not list ${id.slice(DNS_PREFIX.length)} as a DNS name.`);
}

function keyUrlOf(did: string, kid: string | undefined): string | undefined {
  if (kid?.startsWith(`${did}#`)) return kid;
  if (did.startsWith('did:key:')) return didKeyUrl(did);
  if (did.startsWith('did:jwk:')) return `${did}#0`;
  return kid && !kid.startsWith('did:') ? `${did}#${kid.replace(/^#/, '')}` : undefined;
}

async function generatedIdentity(): Promise<ClientIdentity> {
  const key = await generateSigningKey('ES256');
  const id = didKeyOf(key.publicJwk, 'plain');
  return { id, signer: signerOf(key, didKeyUrl(id), id) };
}

/** Without a configured key, the verifier is a new did:key at each start. */
export async function loadClientIdentity(
  context: Context,
  config: GatewayConfig,
  notice: (message: string) => void,
): Promise<ClientIdentity> {
  const { keyPath, requestKeyAlgorithm, certificatePath, kid, id: named } = config.verifier.clientIdentification;
  if (!keyPath) {
    const wanted = named ?? config.verifier.did;
    if (wanted)
      notice(
        `Wallets are asked by a new did:key and not by ${wanted}, for lack of its key. Add ${SETTING}.id and keyPath.`,
      );
    return generatedIdentity();
  }

  const key = await openSigningKey(context, config, `${SETTING}.keyPath`, keyPath, requestKeyAlgorithm);
  const id = named ?? config.verifier.did ?? didKeyOf(key.publicJwk, 'plain');
  const chain = certificatePath
    ? await readCertificates(config, `${SETTING}.certificatePath`, certificatePath)
    : undefined;
  checkCertificate(id, chain?.[0], key);
  const x5c = chain?.map(({ raw }) => raw.toString('base64'));

  const { host } = config.server;
  if (id.startsWith(DNS_PREFIX) && (!host || new URL(host).hostname !== id.slice(DNS_PREFIX.length))) {
    notice(`Wallets answer ${id} only at that host. Set server.host to an address on it.`);
  }
  const did = id.replace(/^decentralized_identifier:/, '');
  if (!did.startsWith('did:')) return { id, signer: signerOf(key, kid ?? id), x5c };

  const keyUrl = keyUrlOf(did, kid);
  if (!keyUrl) notice(`Wallets need to know which key of ${did} signs. Add ${SETTING}.kid: ${did}#<key id>.`);
  if (did.startsWith('did:key:') && (await jwkOfDidKey(did).then(thumbprintOf, () => '')) !== key.thumbprint) {
    notice(`${did} is not the key of ${SETTING}.keyPath, so wallets will refuse its requests. Correct ${SETTING}.id.`);
  }
  return { id, signer: signerOf(key, keyUrl ?? did, did), x5c };
}
