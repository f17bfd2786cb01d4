import { createHash } from 'node:crypto';
import type { Disclosures } from '@shared/report';
import { plural } from '@shared/text';
import { overLimit, says, type Findings } from '../../checks/findings';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { decodeCbor, jsonOf, type CborMap } from '../cbor';
import { embeddedBytes, malformed, mapOf, type AsReceived } from './structure';

const HASHES = new Map<unknown, string>([
  ['SHA-256', 'sha256'],
  ['SHA-384', 'sha384'],
  ['SHA-512', 'sha512'],
]);

export interface Elements {
  /** By namespace and name. Only those that match their digests. */
  claims: Record<string, JsonObject>;
  disclosures: Disclosures;
}

function itemsIn(nameSpaces: unknown): [string, unknown[]][] {
  const entries = [...(nameSpaces === undefined ? [] : mapOf(nameSpaces, 'nameSpaces'))];
  if (!entries.every(([name, items]) => typeof name === 'string' && Array.isArray(items)))
    throw malformed('has a namespace that is not a named list of elements');
  const lists = entries as [string, unknown[]][];
  if (lists.reduce((count, [, items]) => count + items.length, 0) <= LIMITS.disclosures) return lists;
  throw overLimit('The mdoc has', LIMITS.disclosures, 'elements');
}

/** Records the `disclosures` check: each element has a signed digest, under its own namespace and id (9.1.2.5). */
export function readElements(read: Findings, nameSpaces: unknown, mso: CborMap, asReceived: AsReceived): Elements {
  const signed = mapOf(mso.get('valueDigests'), 'valueDigests');
  const algorithm = mso.get('digestAlgorithm');
  const hash = HASHES.get(algorithm);
  if (!hash) {
    read.unsupported(
      'disclosures',
      'ALGORITHM_UNSUPPORTED',
      'The digest algorithm',
      jsonOf(algorithm),
      'digestAlgorithm',
    );
    return { claims: {}, disclosures: { disclosed: [], withheld: [] } };
  }

  const claims = new Map<string, Map<string, unknown>>();
  for (const [namespace, items] of itemsIn(nameSpaces)) {
    const digests = signed.get(namespace);
    const values = new Map<string, unknown>();
    claims.set(namespace, values);
    for (const item of items) {
      const bytes = embeddedBytes(item, 'element');
      const element = mapOf(decodeCbor(bytes), 'element');
      const name = element.get('elementIdentifier');
      const digest: unknown = digests instanceof Map ? digests.get(element.get('digestID')) : undefined;
      const refuse = (predicate: string) => {
        const message = says`The element ${{ found: jsonOf(name) }} of ${{ namespace }} ${predicate}.`;
        read.fail('disclosures', 'DISCLOSURE_INVALID', message);
      };
      if (!(digest instanceof Uint8Array) || !createHash(hash).update(asReceived(bytes)).digest().equals(digest))
        refuse('is not the one that the issuer signed');
      else if (typeof name !== 'string' || values.has(name)) refuse('comes twice, or has no name');
      else values.set(name, jsonOf(element.get('elementValue')));
    }
  }

  const disclosed = [...claims].flatMap(([namespace, values]) =>
    [...values.keys()].map((name) => `${namespace}.${name}`),
  );
  const withheld = [...signed]
    .map(([namespace, digests]) => ({
      path: String(namespace),
      count: mapOf(digests, 'valueDigests').size - (claims.get(String(namespace))?.size ?? 0),
    }))
    .filter(({ count }) => count > 0);
  read.otherwisePass('disclosures', `The issuer signed each of the ${plural(disclosed.length, 'element')}.`);
  return {
    claims: Object.fromEntries([...claims].map(([namespace, values]) => [namespace, Object.fromEntries(values)])),
    disclosures: { disclosed, withheld },
  };
}
