import { nameFinder } from '@app/mirror/names/find-by-name';
import type { OpenView } from '@app/mirror/view';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { TrustdeskError } from '@shared/errors/index';
import { wasEverRoot } from '@store/mirror/chain-members';

/** The DID of the root that a report keeps to. A mistyped one must not give an empty report. */
export function rootIn({ context, mirror, snapshot }: OpenView, nameOrDid: string): string {
  const { did } = partyByNameOrDid(context, nameOrDid, nameFinder(context, mirror));
  if (wasEverRoot(mirror, did)) return did;
  throw new TrustdeskError('INVALID_INPUT', `${did} is no RootTAO in the ${snapshot ? 'snapshot' : 'mirror'}.`, {
    remedy: 'Name the root at the top of the chain. If it is new, sync first.',
  });
}
