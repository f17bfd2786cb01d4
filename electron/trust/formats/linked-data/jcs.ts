import type { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import canonicalize from 'canonicalize';
import type { Findings } from '../../checks/findings';
import { listOf } from '../../json';
import type { JsonObject } from '../../records';

/** What the JCS suites sign: the hashes of a proof's options and of its document, each in the form of RFC 8785. */
export function jcsHashes(findings: Findings, options: JsonObject, document: JsonObject, hash: string): Buffer[] {
  const [signed, present] = [listOf(options['@context']), listOf(document['@context'])];
  // Whoever adds a further proof may append contexts, which this one then does not cover.
  const isExtended =
    signed.length > 0 && present.length > signed.length && isDeepStrictEqual(signed, present.slice(0, signed.length));
  if (isExtended) {
    const message = 'The document has contexts that its proof does not cover.';
    findings.unknown('claims', 'CONTEXT_UNSIGNED', message, '@context');
  }
  const covered = isExtended ? { ...document, '@context': options['@context'] } : document;
  return [options, covered].map((value) =>
    createHash(hash)
      .update(canonicalize(value) ?? '')
      .digest(),
  );
}
