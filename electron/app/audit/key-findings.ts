import { crc32 } from 'node:zlib';
import { getOrMake } from '@shared/maps';
import { IN_DATE, type AttributeTree } from '@store/mirror/attribute-tree';
import type { Mirror } from '@store/mirror/mirror';
import type { Version } from '@store/mirror/records';
import { hasCommonSigningKey, hasSigningKey, keyIdentities } from '@trust/audit/audit-keys';
import type { Found } from '@trust/audit/finding';
import { keysOf } from '@trust/did/document';
import { loadSecp256k1 } from '@trust/keys/secp256k1';
import { messageAndFacts, says } from '@trust/words';

interface Holder {
  did: string;
  keyId: string;
}

const HOLDERS_NAMED = 5;

/** Gives a mark of eight bytes for each key: its checksum, and the id of the record that lists it. */
export async function auditDocuments(
  tree: AttributeTree,
  documents: Version<'did'>[],
): Promise<{ findings: Found[]; keyMarks: Uint8Array }> {
  const findings: Found[] = [];
  const marks: bigint[] = [];
  const secp256k1 = await loadSecp256k1();
  for (const { id, did, value } of documents) {
    if (!value) continue;
    const keys = keysOf(value);
    for (const identity of keyIdentities(keys).keys()) marks.push((BigInt(crc32(identity)) << 32n) | BigInt(id));
    if (hasCommonSigningKey(value, keys, secp256k1) || (await hasSigningKey(value))) continue;
    if (tree.count(`did = @did AND ${IN_DATE}`, { did }) === 0) continue;
    findings.push({
      rule: 'no-signing-key',
      did,
      attributeId: null,
      message: 'Its DID document has no usable key in assertionMethod, so nothing that it signs can be verified.',
      evidence: { keys: String(value.verificationMethod?.length ?? 0) },
    });
  }
  return { findings, keyMarks: new Uint8Array(BigUint64Array.from(marks).buffer) };
}

function recordsWithLikeKeys(keyMarks: Uint8Array): Set<number> {
  const marks = new BigUint64Array(Uint8Array.from(keyMarks).buffer).sort();
  const ids = new Set<number>();
  marks.forEach((mark, index) => {
    const next = marks[index + 1];
    if (next === undefined || next >> 32n !== mark >> 32n) return;
    for (const each of [mark, next]) ids.add(Number(BigInt.asUintN(32, each)));
  });
  return ids;
}

/** Checksums only pick the documents to read again. The keys themselves decide. */
export function sharedKeys({ records }: Mirror, keyMarks: Uint8Array): Found[] {
  const holdersOf = new Map<string, Holder[]>();
  for (const id of recordsWithLikeKeys(keyMarks)) {
    const { did = '', value } = records.byId<'did'>(id) ?? {};
    for (const [identity, keyId] of value ? keyIdentities(keysOf(value)) : [])
      getOrMake(holdersOf, identity, () => []).push({ did, keyId });
  }
  return [...holdersOf.values()].filter((holders) => holders.length > 1).flatMap(findingsOnHolders);
}

function findingsOnHolders(holders: Holder[]): Found[] {
  const dids = holders.map(({ did }) => did).sort();
  return holders.map(({ did, keyId }) => {
    const others = dids
      .slice(0, HOLDERS_NAMED + 1)
      .filter((other) => other !== did)
      .slice(0, HOLDERS_NAMED);
    const who = dids.length > 2 ? says`${{ count: dids.length - 1 }} other DIDs` : { otherDid: others[0] };
    return {
      rule: 'shared-key',
      did,
      attributeId: null,
      ...messageAndFacts(says`One of its keys is also listed by ${who}.`),
      evidence: { key: keyId, alsoIn: others.join(' ') },
    };
  });
}
