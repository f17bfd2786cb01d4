import type { Context } from '@app/workspace/context';
import type { NetworkProfile } from '@shared/network';
import type { SnapshotInfo } from '@shared/registry';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { jwkOfMethod, keysFor } from '@trust/did/document';
import { jwkOfDidKey } from '@trust/did/key';
import { textOf } from '@trust/json';
import { tryDecodeJws, type Jws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { verifyJws } from '@trust/jws/verify';
import { thumbprintOf } from '@trust/keys/jwk';
import type { DidDocument, PublicJwk } from '@trust/records';
import type { JwsSigner } from '@trust/signer';
import { secondsOf } from '@trust/time';
import { mirrorOf } from '../mirror-database';
import { inOwnMirror } from '../trust-network';
import { altered, SIGNATURE_TYPE, type Seal } from './format';

type Signed = Omit<NonNullable<SnapshotInfo['signer']>, 'pinned'>;

export function signManifest(
  signer: JwsSigner,
  manifestDigest: string,
  now: Date,
  typ = SIGNATURE_TYPE,
): Promise<string> {
  return signJws(signer, { iss: signer.did, iat: secondsOf(now), manifestDigest }, { typ });
}

type FindKey = () => Promise<PublicJwk | undefined>;

async function keyIn(document: DidDocument | null | undefined, { header }: Jws): Promise<PublicJwk | undefined> {
  const key = document ? keysFor(document, 'assertionMethod').find(({ id }) => id === header.kid) : undefined;
  return key && jwkOfMethod(key.method);
}

/** The key's thumbprint, if it made the signature. A key that cannot be read has signed nothing. */
async function ifSigner(find: FindKey, jws: Jws): Promise<string | undefined> {
  const jwk = await find().catch(() => undefined);
  return jwk && (await verifyJws(jws, jwk)) ? thumbprintOf(jwk) : undefined;
}

export function signerText(signer: Signed | undefined, what = 'file'): string {
  if (!signer) return `The ${what} is not signed, so anyone could have made it.`;
  const by = `The ${what} was signed by ${signer.did}`;
  if (signer.trust === 'snapshot-only')
    return `${by}, but only the snapshot says that the key (${signer.keyThumbprint}) is theirs.`;
  return `${by}${signer.trust === 'own-mirror' ? ', with a key that your own mirror confirms' : ''}.`;
}

interface Sealed {
  mirror: Mirror;
  profile: NetworkProfile;
  seal: Seal;
  fileName: string;
  /** The signature's `typ`, for a file that is no snapshot. */
  type?: string;
}

/** Who signed a snapshot, and on whose word the key is theirs. Throws if there is a signature that does not hold. */
export async function checkSeal(
  context: Context,
  { mirror, profile, seal, fileName, type = SIGNATURE_TYPE }: Sealed,
): Promise<Signed | undefined> {
  if (seal.signature === undefined) return undefined;
  const jws = tryDecodeJws(seal.signature);
  const did = textOf(jws?.payload.iss);
  if (!jws || !did || jws.header.typ !== type || jws.payload.manifestDigest !== seal.manifestDigest) {
    throw altered(fileName, 'its signature is not for this manifest');
  }
  const documentIn = ({ records }: Mirror) => records.get(recordKey('did', did))?.value;
  const sources: [Signed['trust'], FindKey][] = did.startsWith('did:key:')
    ? [['did-key', () => jwkOfDidKey(did)]]
    : [
        ['own-mirror', async () => keyIn(await inOwnMirror(context, profile, (own) => documentIn(mirrorOf(own))), jws)],
        ['snapshot-only', () => keyIn(documentIn(mirror), jws)],
      ];
  for (const [trust, read] of sources) {
    const keyThumbprint = await ifSigner(read, jws);
    if (keyThumbprint) return { did, keyThumbprint, trust };
  }
  throw altered(fileName, 'its signature was not made with a key of the signer that it names');
}
