import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { mirrorOf } from '@app/mirror/mirror-database';
import { isCalled, isOwnNameOf } from '@app/mirror/names/find-by-name';
import { presentTree } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import { findIdentity, quoteName } from '@app/workspace/stores/identities';
import type { PartyInput } from '@shared/api/identities';
import { TrustdeskError } from '@shared/errors/index';
import { createVerifier } from '@trust/verifier';
import { cleanPartyText, resolveParty } from './resolve-party';

/** The name is in a sound accreditation under a root that is pinned or ours. Before a sync, namesakes may be missing. */
async function isVouchedFor(context: Context, did: string, text: string): Promise<boolean> {
  if (!mirrorOf(context).syncs.lastFinished()) return false;
  const evidence = await openEvidence(context, { offline: true });
  for (const { attributeId } of presentTree(context).ofDid(did)) {
    const { verdict, chain } = await createVerifier(evidence).chainOf(did, attributeId, { now: context.now() });
    const root = chain.at(-1)?.did ?? '';
    const isChosen = evidence.network.pinnedRoots.includes(root) || findIdentity(context, root);
    if (verdict === 'valid' && isChosen && isCalled(chain.slice(0, 1), did, text)) return true;
  }
  return false;
}

/** For a list of trusted issuers, which no review shows, while any accreditor can sign any name. */
export async function didToTrust(context: Context, input: PartyInput): Promise<string> {
  const { did, source } = await resolveParty(context, input);
  const text = typeof input === 'string' ? cleanPartyText(input) : did;
  if (source !== 'did' || text === did || isOwnNameOf(context, did, text)) return did;
  if (await isVouchedFor(context, did, text)) return did;
  throw new TrustdeskError(
    'PARTY_UNKNOWN',
    `An accreditor calls ${did} ${quoteName(text)}, but neither your own records nor a sound chain under a pinned root do.`,
    { remedy: 'If that is whom you mean, give the DID. Or pin the root that you trust, and sync.' },
  );
}
