import { createHash } from 'node:crypto';
import jsonld from 'jsonld';
import { messageOf } from '@shared/errors/index';
import { isObject, valueAt } from '../../json';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { quoted, shown } from '../../verify/findings';
import type { Inquiry } from '../../verify/inquiry';
import { ContextLoader } from './contexts';
import { explainHidden, hasRelativeName } from './faithful';

const DEADLINE_MS = 3000;

/** The hash of a document's canonical form. Where there is none, the `signature` check says why. */
export async function canonicalHash(
  inquiry: Inquiry,
  document: JsonObject,
  hash: 'sha256' | 'sha384',
): Promise<Buffer | undefined> {
  const loader = new ContextLoader(inquiry);
  // Safe mode makes an error of each term that would otherwise be dropped, and so go unsigned.
  const options = { documentLoader: loader.load, safe: true, base: null, rdfDirection: 'i18n-datatype' };
  try {
    const expanded = await jsonld.expand(document, options);
    if (hasRelativeName(expanded)) {
      return void inquiry.fail(
        'signature',
        'CLAIM_UNSIGNED',
        'The proof does not cover an id or a type that is not a full IRI.',
      );
    }
    const hidden = explainHidden(document, expanded);
    if (hidden) inquiry.fail('claims', 'CLAIM_UNSIGNED', `The document does not read as it was signed. ${hidden}`);
    const canonizeOptions = {
      messageDigestAlgorithm: hash,
      maxDeepIterations: LIMITS.canonicalisationSteps,
      signal: AbortSignal.timeout(DEADLINE_MS),
    };
    const quads = await jsonld.canonize(expanded, { ...options, skipExpansion: true, canonizeOptions });
    return createHash(hash).update(quads).digest();
  } catch (error) {
    explain(inquiry, error, loader.missing);
    return undefined;
  }
}

function explain(inquiry: Inquiry, error: unknown, missingContext?: string): void {
  const message = messageOf(error);
  const event = valueAt(error, 'details.event');
  if (missingContext) inquiry.unknown('signature', 'CONTEXT_UNAVAILABLE', missingContext, '@context');
  else if (isObject(event)) {
    // A name from the document, and never a claim's value.
    const term = valueAt(event, 'details.property') ?? valueAt(event, 'details.type') ?? valueAt(event, 'details.term');
    const what =
      term === undefined ? `part of the content (${shown(event.code)})` : `${quoted(term)}, which no context defines`;
    inquiry.fail(
      'signature',
      'CLAIM_UNSIGNED',
      `The proof does not cover ${what}.`,
      term === undefined ? undefined : shown(term),
    );
  } else if (/deep iterations|abort signal/i.test(message)) {
    inquiry.fail('format', 'LIMIT_EXCEEDED', 'Putting the document in canonical form takes more work than is allowed.');
    inquiry.unknown('signature', 'LIMIT_EXCEEDED', 'The proof could not be checked.');
  } else {
    inquiry.fail('format', 'TOKEN_MALFORMED', `The document is not valid JSON-LD: ${shown(message)}`);
    inquiry.unknown('signature', 'TOKEN_MALFORMED', 'The proof could not be checked.');
  }
}
