import { createHash } from 'node:crypto';
import jsonld from 'jsonld';
import { messageOf } from '@shared/errors/index';
import type { CheckContext } from '../../checks/context';
import { Findings, says, shown } from '../../checks/findings';
import { isObject, listOf, valueAt } from '../../json';
import { LIMITS } from '../../limits';
import type { JsonObject } from '../../records';
import { didWebUrl } from '../../signers/web';
import { TYPES } from '../../vocabulary';
import { ContextLoader, usesImport, type FetchedContext } from './contexts';
import { explainHidden, hasRelativeName, sharesTypes } from './faithful';
import { explainRenamed } from './renamed';

const DEADLINE_MS = 3000;

/** The hash of a document's canonical form. Where there is none, the `signature` check says why. */
export async function canonicalHash(
  context: CheckContext,
  findings: Findings,
  document: JsonObject,
  hash: 'sha256' | 'sha384',
  signer?: string,
): Promise<Buffer | undefined> {
  if (usesImport(document)) {
    const message = 'A context in the document uses @import, which is not supported.';
    return void findings.unknown('signature', 'FORMAT_UNSUPPORTED', message, '@context');
  }
  const loader = new ContextLoader(context.evidence);
  // Safe mode makes an error of each term that would otherwise be dropped, and so go unsigned.
  const options = { documentLoader: loader.load, safe: true, base: null, rdfDirection: 'i18n-datatype' };
  try {
    const expanded = await jsonld.expand(document, options);
    if (hasRelativeName(expanded)) {
      const message = 'The proof does not cover an id or a type that is not a full IRI.';
      return void findings.fail('signature', 'CLAIM_UNSIGNED', message);
    }
    const hidden = explainHidden(document, expanded);
    if (hidden) findings.fail('claims', 'CLAIM_UNSIGNED', says`The document does not read as it was signed. ${hidden}`);
    else if (sharesTypes(expanded)) {
      const message = 'A part of the document has the id of the whole, so the proof does not say which has which type.';
      findings.unknown('claims', 'FORMAT_UNSUPPORTED', message, 'id');
    }
    checkFetched(findings, document, loader.fetched, signer);
    const canonizeOptions = {
      messageDigestAlgorithm: hash,
      maxDeepIterations: LIMITS.canonicalisationSteps,
      signal: AbortSignal.timeout(DEADLINE_MS),
    };
    const quads = await jsonld.canonize(expanded, { ...options, skipExpansion: true, canonizeOptions });
    return createHash(hash).update(quads).digest();
  } catch (error) {
    explain(findings, error, loader);
    return undefined;
  }
}

/** The holder chose these addresses. A context may rename only if the signer serves it, or the operator named its host. */
function checkFetched(findings: Findings, document: JsonObject, fetched: FetchedContext[], signer = ''): void {
  const home = signer.startsWith('did:web:') && didWebUrl(signer)?.replace(/(\.well-known\/)?did\.json$/, '');
  const foreign = fetched.filter(({ url }) => !home || !new URL(url).href.startsWith(home) || /%2f|%5c/i.test(url));
  // Each credential in a presentation answers for its own terms.
  const own = listOf(document.type).includes(TYPES.presentation) ? { ...document, verifiableCredential: [] } : document;
  const renamedBy = (contexts: FetchedContext[]) =>
    contexts.length > 0 &&
    explainRenamed(
      own,
      contexts.map(({ context }) => context),
    );

  const strangers = foreign.filter(({ isFromAnyHost }) => isFromAnyHost);
  const hostsOf = (contexts: FetchedContext[]) => ({
    hosts: [...new Set(contexts.map(({ url }) => new URL(url).host))],
  });
  const renamed = renamedBy(strangers);
  const trusted = !renamed && renamedBy(foreign);
  if (renamed) {
    const message = says`The document may not read as it was signed. A context from ${hostsOf(strangers)} makes ${renamed}, and counts only if its host is allowed by name.`;
    findings.unknown('claims', 'CONTEXT_UNSIGNED', message, '@context');
  } else if (trusted) {
    const message = says`A context from ${hostsOf(foreign)}, which is not signed, makes ${trusted}. It was taken on trust.`;
    findings.warn('CONTEXT_TRUSTED', message, '@context');
  }
}

function explain(findings: Findings, error: unknown, { missing, fetched }: ContextLoader): void {
  const message = messageOf(error);
  const event = valueAt(error, 'details.event');
  if (missing) findings.unknown('signature', 'CONTEXT_UNAVAILABLE', missing, '@context');
  else if (isObject(event)) {
    // A name from the document, and never a claim's value.
    const term = valueAt(event, 'details.property') ?? valueAt(event, 'details.type') ?? valueAt(event, 'details.term');
    const what =
      term === undefined
        ? says`part of the content (${{ name: event.code }})`
        : says`"${{ name: term }}", which no context defines`;
    const message = says`The proof does not cover ${what}.`;
    findings.fail('signature', 'CLAIM_UNSIGNED', message, term === undefined ? undefined : shown(term));
  } else if (/abort signal/i.test(message)) {
    // The deadline says as much about this machine as about the document.
    findings.unknown('signature', 'CHECK_FAILED_TO_RUN', 'Putting the document in canonical form took too long.');
  } else if (/deep iterations/i.test(message)) {
    const message = 'Putting the document in canonical form takes more work than is allowed.';
    findings.fail('format', 'LIMIT_EXCEEDED', message);
    findings.unknown('signature', 'LIMIT_EXCEEDED', 'The proof could not be checked.');
  } else if (fetched.length > 0) {
    const unread = says`The document cannot be read with the contexts that were fetched for it: ${{ reason: message }}`;
    findings.unknown('signature', 'CONTEXT_UNAVAILABLE', unread, '@context');
  } else {
    findings.fail('format', 'TOKEN_MALFORMED', says`The document is not valid JSON-LD: ${{ reason: message }}`);
    findings.unknown('signature', 'TOKEN_MALFORMED', 'The proof could not be checked.');
  }
}
