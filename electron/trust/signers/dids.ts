import { boundedCache } from '../cache';
import { perVerifier, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { parseDid, type ParsedDid } from '../did/parse';
import { jwkOfMultikey } from '../keys/multikey';
import { signerKey, SIGNING } from '../signatures/signer-keys';
import type { KeySet } from './key-set';

type KnownDid = Exclude<ParsedDid, { kind: 'key' }> | { kind: 'key'; keySet: KeySet };

/** An entry keeps its imported key alive. With many more, a batch's holders, who never return, outlive the young heap. */
const knownDids = perVerifier(() => boundedCache<KnownDid>({ entries: 256 }));

/** A presentation names its holder twice, as signer and as subject, and a did:key is slow to decode. */
export function readDid(context: CheckContext, did: string): KnownDid {
  return knownDids(context).remember(did, () => {
    const parsed = parseDid(did);
    if (parsed.kind !== 'key') return parsed;
    const { key, fragment } = parsed;
    const relationships = 'jwk' in key && key.jwk.use === 'enc' ? ['keyAgreement' as const] : SIGNING;
    return {
      kind: 'key',
      keySet: { keys: [signerKey(fragment, relationships, () => jwkOfMultikey(key))], isOneKey: true },
    };
  });
}

export const notADid = (who: string, found: string, reason: Words): Words =>
  says`The ${who} ${{ found }} is not a well-formed DID. ${reason}`;

export const legacyPerson = (who: string): string =>
  `The ${who} is a natural person with a legacy did:ebsi, which no registry holds.`;

/** Each subject that is named by a DID has a well-formed one. */
export function checkSubjectIds(context: CheckContext, ids: string[], field: string): Findings {
  const findings = new Findings();
  for (const id of ids) {
    const did = id.startsWith('did:') ? readDid(context, id.replace(/[#?/].*/s, '')) : undefined;
    if (did?.kind === 'malformed') findings.fail('claims', 'DID_MALFORMED', notADid('subject', id, did.reason), field);
    if (did?.kind === 'legacy-person') findings.warn('LEGACY_DID', legacyPerson('subject'), field);
  }
  return findings;
}
