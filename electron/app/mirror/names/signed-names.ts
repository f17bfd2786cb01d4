import { mixesAlphabets, type NameDoubt, type Particulars } from '@shared/names';
import type { AttributeRow, AttributeTree } from '@store/mirror/attribute-tree';
import { likenessOf, likenessWord } from '@store/mirror/likeness';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey } from '@store/mirror/records';
import { readFiledBody } from '@trust/chain/filed-body';
import { tryDecodeJws } from '@trust/jws/decode';
import { isSignedWithNodeKey } from '@trust/jws/verify';
import { mayVouch } from '@trust/particulars';
import type { Attribute } from '@trust/records';
import { formerKeysIn } from '../held/former-keys';

const MOST_NAMESAKES = 50;

export interface SignedName extends Particulars {
  signer: string;
  issuedAt?: string;
}

/** By any key that the signer has had: a name outlives a rotation. Only a good signature is remembered. */
function isSignedBy(mirror: Mirror, signer: string, { body, hash }: Attribute): boolean {
  const jws = tryDecodeJws(body);
  if (!jws) return false;
  const key = `${hash} ${jws.signature}`;
  if (mirror.signedBodies.has(key)) return true;
  const document = formerKeysIn(mirror, signer, 'mirror');
  const methods = document.state === 'found' ? (document.value.verificationMethod ?? []) : [];
  const isGood = methods.some(({ publicKeyJwk }) => isSignedWithNodeKey(jws, publicKeyJwk));
  if (isGood) mirror.signedBodies.add(key);
  return isGood;
}

function signedNameIn(mirror: Mirror, did: string, revision: Attribute): SignedName | undefined {
  const { issuer: signer, holder, particulars = {}, issuedAt } = readFiledBody(revision.body, did) ?? {};
  const isNamed = particulars.legalName !== undefined || particulars.identifiers !== undefined;
  if (!isNamed || holder !== did || !mayVouch(signer, did, revision) || !isSignedBy(mirror, signer, revision))
    return undefined;
  return { ...particulars, signer, issuedAt: issuedAt ? new Date(issuedAt * 1000).toISOString() : undefined };
}

/** Oldest first, up to the tree's moment. */
function revisionsOf({ mirror: { records }, moment }: AttributeTree, { did, attributeId }: AttributeRow): Attribute[] {
  const told = records.get(recordKey('history', did, attributeId), moment)?.value?.earlier ?? [];
  const seen = records.versions(recordKey('attribute', did, attributeId)).filter(({ since }) => since <= moment);
  return [...told, ...seen.flatMap(({ value }) => value ?? [])].filter(({ body }) => body !== '');
}

/** What an accreditor signed about an organisation in one attribute. A revoked one keeps the name that it had. */
function signedNameOf(tree: AttributeTree, row: AttributeRow): SignedName | undefined {
  // Most attributes name nobody, and are not worth decoding.
  if (row.name === null) return undefined;
  const revision =
    row.filing === 'revoked'
      ? revisionsOf(tree, row).at(-1)
      : tree.mirror.records.byId<'attribute'>(row.recordId)?.value;
  const signed = revision ? signedNameIn(tree.mirror, row.did, revision) : undefined;
  if (signed || row.role !== 'RootTAO') return signed;
  // A root that renews itself repeats the name that whoever authorised it once signed.
  const earlier = revisionsOf(tree, row).flatMap((one) => signedNameIn(tree.mirror, row.did, one) ?? []);
  return earlier.findLast(({ legalName }) => legalName === row.name);
}

/** The newest, and that of an accreditation in force before any other. */
export function currentSignedName(tree: AttributeTree, did: string): SignedName | undefined {
  const rank = (row: AttributeRow): number => Number(tree.isInDate(row));
  for (const row of tree.ofDid(did).sort((a, b) => rank(b) - rank(a) || b.recordId - a.recordId)) {
    const signed = signedNameOf(tree, row);
    if (signed) return signed;
  }
  return undefined;
}

/** Every name that was signed for it, oldest first. */
export function signedNamesOf(tree: AttributeTree, did: string): SignedName[] {
  return tree
    .ofDid(did)
    .flatMap((row) => revisionsOf(tree, row).flatMap((revision) => signedNameIn(tree.mirror, did, revision) ?? []))
    .sort((a, b) => (a.issuedAt ?? '').localeCompare(b.issuedAt ?? ''));
}

/** The DIDs that have, or once had, a name or an identifier like this in an attribute, whoever signed it. */
export function didsFiledLike({ mirror, moment }: AttributeTree, text: string): string[] {
  const likeness = likenessOf(text);
  if (!likeness) return [];
  return mirror
    .prepare<{ did: string }>(
      `SELECT DISTINCT did FROM search JOIN record ON record.id = search.rowid
       WHERE search MATCH @match AND since <= @moment LIMIT ${MOST_NAMESAKES}`,
    )
    .all({ match: `"${likenessWord(likeness)}"`, moment })
    .map(({ did }) => did);
}

export function doubtOf(tree: AttributeTree, did: string, name: string): NameDoubt | undefined {
  if (mixesAlphabets(name)) return 'mixed-alphabets';
  const likeness = likenessOf(name);
  const others = didsFiledLike(tree, name)
    .filter((other) => other !== did)
    .flatMap((other) => currentSignedName(tree, other)?.legalName ?? [])
    .filter((other) => likenessOf(other) === likeness);
  if (others.length === 0) return undefined;
  return others.some((other) => other.toLowerCase() === name.toLowerCase()) ? 'duplicate' : 'look-alike';
}
