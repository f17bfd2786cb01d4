import { messageOf } from '@shared/errors/index';
import type { DidDocument } from '@trust/records';
import { bytesOf } from '../../chain/call';
import { Problem } from '../../problem';
import { jwkOfPoint, type DidRecord, type StoredKey } from './record';

function parseStored(text: string, did: string, what: string): object {
  try {
    return JSON.parse(text) as object;
  } catch (error) {
    throw new Problem(400, 'Bad Request', `Identifier ${did} contains an invalid ${what}. ${messageOf(error)}`);
  }
}

export function jwkOf(did: string, { publicKey, isSecp256k1 }: Pick<StoredKey, 'publicKey' | 'isSecp256k1'>): object {
  if (isSecp256k1) return jwkOfPoint(publicKey);
  return parseStored(bytesOf(publicKey).toString(), did, 'public key in a verification method');
}

/** Today's record, showing only the keys that have a relationship at that time (in seconds). */
export function documentAt(did: string, record: DidRecord, time: number): DidDocument {
  const live = record.relationships
    .filter(({ notBefore, notAfter }) => notBefore <= time && time <= notAfter)
    .sort((a, b) => Number(a.name === 'capabilityInvocation') - Number(b.name === 'capabilityInvocation'));
  const relationships: Record<string, string[]> = {};
  for (const { name, keyId } of live) (relationships[name] ??= []).push(`${did}#${keyId}`);
  const keys = [...new Set(live.map(({ keyId }) => keyId))].flatMap((id) => record.keys.filter((key) => key.id === id));
  return {
    ...parseStored(record.baseDocument, did, 'base document'),
    id: did,
    controller: record.controllers,
    verificationMethod: keys.map((key) => ({
      id: `${did}#${key.id}`,
      type: 'JsonWebKey2020',
      controller: did,
      publicKeyJwk: jwkOf(did, key),
    })),
    ...relationships,
  } as DidDocument;
}
