import { createMessage, enums, PublicKeyPacket, readKey, readSignature, type SignaturePacket } from 'openpgp';
import { messageOf, TrustdeskError } from '@shared/errors/index';

export interface SignedFile {
  name: string;
  bytes: Uint8Array;
  /** Detached and binary. It may hold several signatures. */
  signature: Uint8Array;
}

const MAX_SIGNATURE_BYTES = 4096;
const HASHES = [enums.hash.sha256, enums.hash.sha384, enums.hash.sha512];

/**
 * The primary key packet of the key that signs the custodians' list: version 4, its creation time, ECDSA, P-256, and
 * the point. Its fingerprint is ACCC 82E5 FC89 02F1 1492 9481 747C B65C FB75 74F9.
 */
const PUBLISHER_KEY = [
  '04 6abcd2d2 13 082a8648ce3d030107 0203 04',
  '8f0be3ec98c5f92f5fded6c485bd008d3c775c068da9d78a1fff7a24758dce9d',
  '1c8daa141ab135ccd70eada1e504cc2d4c105e43cca7b844046ef9eae1469b40',
].join('');

export const refused = (reason: string): TrustdeskError =>
  new TrustdeskError('NODE_LIST_REFUSED', `The Trusted Nodes List was refused: ${reason}.`);

export async function publisherKey(): Promise<PublicKeyPacket> {
  const key = new PublicKeyPacket();
  await key.read(Buffer.from(PUBLISHER_KEY.replaceAll(' ', ''), 'hex'));
  return key;
}

/** The primary key of an armoured block. The lists know no way to end a key but to leave it out. */
export async function primaryKeyOf(armoredKey: string): Promise<PublicKeyPacket> {
  const key = await readKey({ armoredKey }).catch((error: unknown) => {
    throw refused(`a key cannot be read (${messageOf(error)})`);
  });
  const expires = key.users.some(({ selfCertifications }) => selfCertifications.some((one) => one.keyExpirationTime));
  if (expires || key.revocationSignatures.length > 0)
    throw refused(`the key ${key.getFingerprint()} is revoked or expires`);
  return key.toPublic().keyPacket as PublicKeyPacket;
}

const isOfAllowedKind = ({ publicKeyAlgorithm, hashAlgorithm, signatureType }: SignaturePacket): boolean =>
  publicKeyAlgorithm === enums.publicKey.ecdsa &&
  signatureType === enums.signature.binary &&
  HASHES.some((hash) => hash === hashAlgorithm);

/** Rules 1 and 2: enough distinct allowed keys signed the file. Unknown signers are skipped, and a bad signature fails it. */
export async function requireSigners(
  file: SignedFile,
  allowed: PublicKeyPacket[],
  threshold: number,
  latest: Date,
): Promise<void> {
  const { name, bytes, signature } = file;
  if (signature.length > MAX_SIGNATURE_BYTES)
    throw refused(`the signature of ${name} is over ${MAX_SIGNATURE_BYTES} bytes`);
  const { packets } = await readSignature({ binarySignature: signature }).catch(() => {
    throw refused(`the signature of ${name} cannot be read`);
  });
  const [content = {}] = (await createMessage({ binary: bytes })).packets;
  const signers = new Set<string>();
  for (const packet of packets) {
    // The library takes this fingerprint from the hashed subpackets alone.
    const fingerprint = Buffer.from(packet.issuerFingerprint ?? []).toString('hex');
    const key = allowed.find((one) => one.getFingerprint() === fingerprint);
    if (!key) continue;
    const signer = fingerprint.toUpperCase();
    if (!isOfAllowedKind(packet))
      throw refused(`${signer} signed ${name} otherwise than in binary, with ECDSA and SHA-2`);
    await packet.verify(key, enums.signature.binary, content, latest, true).catch((error: unknown) => {
      throw refused(`the signature of ${signer} on ${name} is bad (${messageOf(error)})`);
    });
    signers.add(fingerprint);
  }
  if (signers.size < threshold)
    throw refused(`${name} has ${signers.size} of the ${threshold} signatures that it needs`);
}
