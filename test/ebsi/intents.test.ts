import { describe, expect, it } from 'vitest';
import { generateKey } from '@app/signing/identities/identity-keys';
import { allContracts } from '@ebsi/contracts/catalogue';
import { decodeCall, encodeCall } from '@ebsi/contracts/codec';
import type { Intent, Intents } from '@ebsi/intents';
import { attributeIdOf, callOf, INTENT_KINDS, intentOf } from '@ebsi/writing/calls';
import { CORE_VERSIONS, CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';

const did = 'did:ebsi:zmaEptEHQRAmkJnFV6ki3io';
const [one, two] = ['1'.repeat(64), '2'.repeat(64)] as [string, string];
const parent = { did: 'did:ebsi:zParent', attributeId: two };
const period = { notBefore: 10, notAfter: 20 };
const keyOf = (role: 'control' | 'signing') => ({ id: role, publicJwk: generateKey(role).key.publicJwk });
const version = { hashes: [{ algorithm: 0, hash: `0x${one}`, data: 'é' }], info: '{}' };
const [recordId, caseId, proxyId] = [`0x${two}`, `0x${one}`, `0x${one}`];
const algorithm = { bits: 256, ianaName: 'sha-256', oid: '2.16', multihash: 'sha2-256', active: false };
const schema = { schemaId: `0x${one}`, schema: '{"type":"object"}', metadata: '{}' };

const examples: Intents = {
  reserveAttribute: { did, salt: one, role: 'RootTAO' },
  reopenAttribute: { did, attributeId: one, role: 'TI', parent },
  revokeAttribute: { did, attributeId: one, parent },
  fileAttribute: { did, attributeId: one, token: 'a.b.c' },
  fileFirstAttribute: { did, token: 'a.b.c', role: 'TAO', parent },
  fileFurtherAttribute: { did, token: 'a.b.c', role: 'TI', parent, replacesRevision: one },
  addProxy: { did, data: '{}' },
  updateProxy: { did, proxyId, data: '{}' },
  removeProxy: { did, proxyId },
  registerDid: { did, document: '{}', key: keyOf('control'), period },
  updateDocument: { did, document: '{}' },
  addController: { did, controller: parent.did },
  removeController: { did, controller: parent.did },
  addKey: { did, key: keyOf('signing') },
  allowKey: { did, keyId: 'k', purpose: 'assertionMethod', period },
  revokeKey: { did, keyId: 'k', notAfter: 5 },
  expireKey: { did, keyId: 'k', notAfter: 5 },
  rollKey: { did, key: keyOf('control'), period, oldKeyId: 'k', duration: 7 },
  registerSchema: schema,
  reviseSchema: schema,
  timestamp: { hashes: version.hashes },
  startRecord: version,
  addVersion: { ...version, recordId },
  addVersionAfter: { ...version, heldHash: `0x${two}` },
  addToVersion: { ...version, recordId, version: 3 },
  annotateVersion: { recordId, version: 3, info: '{}' },
  detachHash: { recordId, version: 3, hash: `0x${one}` },
  addOwner: { recordId, owner: '0xab', period },
  removeOwner: { recordId, owner: '0xab' },
  addHashAlgorithm: algorithm,
  changeHashAlgorithm: { id: 2, ...algorithm },
  allowCreator: { by: parent.did, did, allowed: true },
  openCase: { caseId, metadata: 'm', creator: did, time: { seconds: 9, proof: recordId } },
  removeCase: { caseId },
  grantAccess: { caseId, by: { bytes: '0x01', type: 0 }, subject: { bytes: '0x02', type: 1 }, permission: 'write' },
  revokeAccess: { caseId, by: '0x01', subject: '0x02', permission: 'delegate' },
  addEvent: { event: { caseId, reference: 'r', sender: '0x01', origin: 'o', metadata: 'm' } },
};

describe('an intent', () => {
  it.each(INTENT_KINDS)('%s is read back from the bytes of its call', (kind) => {
    const intent = { kind, ...examples[kind] } as Intent;
    const call = callOf(intent);
    const versions = /^file(First|Further)/.test(kind) ? OLDER_VERSIONS : CURRENT_VERSIONS;
    const { contract, data } = encodeCall(versions, call);
    expect(intentOf({ ...call, args: decodeCall(contract, data)!.args })).toEqual(intent);
  });

  it('is read from a call that names no kind, as the first release stored them', () => {
    const kindRead = (kind: keyof Intents) =>
      intentOf({ ...callOf({ kind, ...examples[kind] } as Intent), kind: undefined })?.kind;
    expect(INTENT_KINDS.filter((kind) => kindRead(kind) !== kind)).toEqual(['reopenAttribute']);
  });

  it("names a root as its own TAO, and on Core gives it the recorded root's id", () => {
    const salt = 'e93ae337bdd5eddba92d75252b8cde7a755198d48b5490901d7ad1684c4e9c96';
    expect(callOf({ kind: 'reserveAttribute', did, salt, role: 'RootTAO' }).args).toMatchObject({ taoDid: did });
    expect(attributeIdOf({ versions: CURRENT_VERSIONS }, did, salt)).toBe(salt);
    expect(attributeIdOf({ versions: CORE_VERSIONS }, did, salt)).toBe(
      '0dc6a11138b6f6df1127006fdd4c2122f2b7f64afada725ae2942ae76faef262',
    );
  });
});

describe("the meaning of a contract's error", () => {
  it('names only arguments that the error has', () => {
    for (const [signature, meaning] of allContracts.flatMap(({ errors = {} }) => Object.entries(errors))) {
      for (const [, argument] of meaning.matchAll(/\{(\w+)\}/g)) expect(signature).toContain(` ${argument}`);
    }
  });
});
