import type { TrustNetwork } from '@trust/evidence';
import type { References } from '@trust/references';
import type { VerifierParts } from '../assemble';
import type { Sources } from '../batch/messages';

/** The name of one of the sources' methods, and then its arguments. */
export type Question = [method: keyof Sources, ...args: unknown[]];

/** A verifier's sources, with every question put to one function. A bundle is recorded and replayed through it. */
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
