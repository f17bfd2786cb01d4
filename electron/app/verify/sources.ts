import type { Evidence, Outside, TrustedLists, TrustNetwork } from '@trust/evidence';
import type { References } from '@trust/references';
import type { VerifierParts } from './assemble';

type Sources = Omit<Evidence, 'network' | 'references'> & Outside & TrustedLists;

/** The name of one of the sources' methods, and then its arguments. */
export type Question = [method: keyof Sources, ...args: unknown[]];

export function answerFrom(parts: VerifierParts): (question: Question) => Promise<object> {
  const sources: Sources = { ...parts.evidence, ...parts.outside, ...parts.trustedLists };
  return ([method, ...args]) => (sources[method] as (...args: unknown[]) => Promise<object>)(...args);
}

/** A verifier's sources, with every question put to one function: that of a worker, or of a bundle's recording or replay. */
export function sourcesThrough(
  ask: (question: Question) => Promise<unknown>,
  network: TrustNetwork,
  references: References,
): Omit<VerifierParts, 'settings'> {
  const asking = <Method extends keyof Sources>(method: Method) =>
    ((...args: unknown[]) => ask([method, ...args])) as Required<Sources>[Method];
  const sources: Required<Sources> = {
    didDocument: asking('didDocument'),
    formerKeys: asking('formerKeys'),
    nameDoubt: asking('nameDoubt'),
    issuer: asking('issuer'),
    attribute: asking('attribute'),
    revisions: asking('revisions'),
    timestamp: asking('timestamp'),
    statusList: asking('statusList'),
    schema: asking('schema'),
    policies: asking('policies'),
    request: asking('request'),
    listsAbout: asking('listsAbout'),
  };
  return { evidence: { ...sources, network, references }, outside: sources, trustedLists: sources };
}
