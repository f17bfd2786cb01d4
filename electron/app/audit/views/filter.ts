import { didsKnownAs, namer } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { thoseIn, type JudgedView } from '@app/verify/states';
import type { Task } from '@app/workspace/context';
import type { AccreditationState } from '@shared/endings';
import { TrustdeskError } from '@shared/errors/index';
import { filterFor, quoted } from '@shared/text';
import { wasEverRoot } from '@store/mirror/chain-members';
import { candidatesFor, searchDids, type Filter } from '@store/mirror/search';

const MAX_ACCREDITORS = 200;

export type AccreditationFilter = Pick<Filter, 'text' | 'role'> & { state?: AccreditationState };

/** A row shows names that the index does not hold: this workspace's own, and its accreditor's. */
export function withNames(view: OpenView, { text, role }: AccreditationFilter): Filter {
  if (!text) return { role };
  const [alsoDids, named, matches] = [didsKnownAs(view.context, text), namer(view), filterFor(text)];
  const mayAccredit = (did: string): boolean => {
    const held = view.tree.ofDid(did);
    return held.length === 0 || held.some((row) => row.role !== 'TI');
  };
  const candidates = [...alsoDids, ...searchDids(view.tree, text, MAX_ACCREDITORS)];
  const alsoAccreditors = candidates.filter((did) => mayAccredit(did) && matches(named(did).name));
  return { text, role, alsoDids, alsoAccreditors };
}

export async function matchingRecords(view: JudgedView, filter: AccreditationFilter, task: Task): Promise<number[]> {
  const candidates = candidatesFor(view.tree, withNames(view, filter), filter.state);
  return filter.state ? thoseIn(view, filter.state, candidates, task) : candidates;
}

/** For an export that follows a filter. */
export function filterCaveat(parts: (string | undefined)[]): string | undefined {
  const given = parts.flatMap((part) => (part ? quoted(part) : []));
  return given.length > 0 ? `This holds only what matches the filter ${given.join(' and ')}.` : undefined;
}

/** The DID of the root that a report keeps to. A mistyped one must not give an empty report. */
export function rootIn({ context, mirror, snapshot }: OpenView, nameOrDid: string): string {
  const { did } = partyByNameOrDid(context, nameOrDid, mirror);
  if (wasEverRoot(mirror, did)) return did;
  throw new TrustdeskError('INVALID_INPUT', `${did} is no RootTAO in the ${snapshot ? 'snapshot' : 'mirror'}.`, {
    remedy: 'Name the root at the top of the chain. If it is new, sync first.',
  });
}
