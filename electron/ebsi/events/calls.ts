import { createHash } from 'node:crypto';
import { bareId } from '@trust/records';
import { contractOf } from '../contracts/catalogue';
import { decodeCall } from '../contracts/codec';
import { methodName } from '../contracts/contract';
import { ISSUER_TYPES } from '../replies';
import type { Decoded } from './decode';

// What the issuers registry leaves out of its logs, and only a transaction's input tells.

/** For v4, whose `setAttribute…` emit nothing. The contract chooses the id of a revision that has no body. */
export function revisionWrittenBy(input: string): Decoded | undefined {
  const call = decodeCall(contractOf('issuersRegistry', 'v4'), input);
  const name = call && methodName(call.method);
  if (!call || !name?.startsWith('setAttribute')) return undefined;
  const { did, revisionId, attributeId = revisionId, attributeData, issuerType } = call.args;
  const args: Decoded['args'] =
    typeof attributeData === 'string'
      ? { revisionId: createHash('sha256').update(attributeData.slice(2), 'hex').digest('hex') }
      : { issuerType: String(ISSUER_TYPES[Number(issuerType)]) };
  return { kind: 'attribute', did: String(did), item: bareId(String(attributeId)), name, args };
}

/** The registry serves only what a proxy holds today. This text may hold the issuer's secrets. */
export function proxyDataIn(version: string, input: string): string | undefined {
  return decodeCall(contractOf('issuersRegistry', version), input)?.args.proxyData?.toString();
}
