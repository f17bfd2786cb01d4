import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { compactDecrypt, CompactEncrypt } from 'jose';
import { z } from 'zod';
import { NetworkLabelShape } from '@app/signing/identities/cards';
import { jwsSigner } from '@app/signing/identities/signers';
import { workspaceKeyring } from '@app/signing/identities/workspace-keyring';
import type { Context } from '@app/workspace/context';
import { readOwnFormat } from '@app/workspace/files/read-json';
import { describeNetwork, mayBeSameNetwork, networkLabel } from '@app/workspace/networks/network-label';
import { seal, unseal } from '@keys/seal';
import type { Colleague } from '@shared/api/office';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity, PublicKeyJwk } from '@shared/identity';
import { parseInput } from '@shared/parse';
import type { Version } from '@store/office-records';
import { jwkOfDidKey } from '@trust/did/key';
import { tryDecodeJws } from '@trust/jws/decode';
import { signJws } from '@trust/jws/sign';
import { verifyJws } from '@trust/jws/verify';
import { thumbprintOf } from '@trust/keys/jwk';
import { digestOf } from '../approvals/proposal-file';
import { RECORD_KINDS } from './record-kinds';
import { versionId } from './versions';

const FORMAT = { format: 'trustdesk-office', version: 1 };
const SIGNATURE_TYPE = 'trustdesk-office+jwt';
const MAX_BYTES = 256 * 1024 * 1024;
const CIPHER = { alg: 'dir', enc: 'A256GCM' };

const text = z.string();
const FileShape = z.object({
  signature: text,
  /** `keys` has the content's key for each reader, by the thumbprint of that reader's key. */
  sealed: z.object({ network: NetworkLabelShape, keys: z.record(text, text), content: text }),
});
const Versions = z.array(
  z.object({
    id: text,
    kind: text,
    key: text,
    parents: z.array(text),
    value: z.custom<Version['value']>((value) => value !== undefined),
    author: text,
    at: z.iso.datetime(),
  }),
);

export async function writeRecords(
  context: Context,
  person: Identity,
  readers: readonly string[],
  versions: Version[],
) {
  const plain = Buffer.from(JSON.stringify(versions));
  if (plain.length > MAX_BYTES) {
    const message = 'The records come to more than 256 MiB, which no colleague could merge.';
    throw new TrustdeskError('RECORDS_INVALID', message, { remedy: 'Pass on the journal as an export instead.' });
  }
  const key = randomBytes(32);
  const content = await new CompactEncrypt(await promisify(gzip)(plain)).setProtectedHeader(CIPHER).encrypt(key);
  const keys: Record<string, string> = {};
  for (const did of readers) {
    const jwk = await jwkOfDidKey(did);
    keys[thumbprintOf(jwk)] = await seal(jwk as PublicKeyJwk, key.toString('base64url'));
  }
  const sealed = { network: networkLabel(context.network), keys, content };
  const signer = await jwsSigner(context, person, {
    kind: 'records',
    what: "The office's records",
    reason: 'To share them',
  });
  const signature = await signJws(signer, { iss: person.did, digest: digestOf(sealed) }, { typ: SIGNATURE_TYPE });
  return `${JSON.stringify({ ...FORMAT, signature, sealed })}\n`;
}

async function signerOf(
  { signature, sealed }: z.infer<typeof FileShape>,
  name: string,
  known: readonly Omit<Colleague, 'inTeam'>[],
) {
  const jws = tryDecodeJws(signature);
  const did = String(jws?.payload.iss);
  const jwk = await jwkOfDidKey(did).catch(() => undefined);
  const isWhole = jws?.header.typ === SIGNATURE_TYPE && jws.payload.digest === digestOf(sealed);
  if (!jwk || !isWhole || !(await verifyJws(jws, jwk)))
    throw new TrustdeskError('RECORDS_INVALID', `${name} was changed after it was signed.`);
  const colleague = known.find(({ thumbprint }) => thumbprint === thumbprintOf(jwk));
  if (colleague) return colleague;
  throw new TrustdeskError('RECORDS_REFUSED', `${name} was signed by ${did}, who is not a colleague here.`);
}

function isSound(version: Version): boolean {
  const kind = Object.hasOwn(RECORD_KINDS, version.kind) ? RECORD_KINDS[version.kind] : undefined;
  const fits = !kind || (version.value === null ? kind.remove : kind.shape.safeParse(version.value).success);
  return Boolean(fits) && version.id === versionId(version);
}

/** Nothing is decrypted before the signature has been found to be a colleague's. */
export async function readRecords(
  context: Context,
  person: Identity,
  file: FileHandle,
  colleagues: readonly Colleague[],
) {
  const { name } = file;
  const what = 'a file of office records';
  const json = await readOwnFormat(context, file, { ...FORMAT, what, maxBytes: MAX_BYTES, code: 'RECORDS_INVALID' });
  const parsed = parseInput(FileShape, json, name, 'RECORDS_INVALID');
  const own = person.keys.map(({ thumbprint }) => ({ did: person.did, name: person.name, thumbprint }));
  const from = await signerOf(parsed, name, [...colleagues, ...own]);
  const { network, keys, content } = parsed.sealed;
  if (!mayBeSameNetwork(network, networkLabel(context.network))) {
    throw new TrustdeskError('RECORDS_REFUSED', `${name} holds records of ${describeNetwork(network)}.`, {
      remedy: 'Select that network, and merge it again.',
    });
  }
  const ownKey = person.keys.find(({ thumbprint }) => keys[thumbprint]);
  if (!ownKey) {
    throw new TrustdeskError('RECORDS_REFUSED', `${name} is not encrypted to ${person.name}.`, {
      remedy: `Ask ${from.name} to add your card, and to share again.`,
    });
  }
  const key = await unseal(await workspaceKeyring(context).load(ownKey), keys[ownKey.thumbprint] ?? '');
  // `parseJson` would stop at a million values, which an office's own records may well pass.
  const plain: unknown = await compactDecrypt(content, Buffer.from(key, 'base64url'), {
    keyManagementAlgorithms: [CIPHER.alg],
  })
    .then(({ plaintext }) => promisify(gunzip)(plaintext, { maxOutputLength: MAX_BYTES }))
    .then((json) => JSON.parse(json.toString()))
    .catch(() => undefined);
  const versions: Version[] | undefined = Versions.safeParse(plain).data;
  if (!versions?.every(isSound))
    throw new TrustdeskError('RECORDS_INVALID', `${name} holds a record that cannot be read.`);
  return { from: from.name, versions };
}
