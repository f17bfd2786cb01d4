import { statedEnding } from '@app/mirror/held/past';
import { namer } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import { isRetirement } from '@shared/endings';
import type { Change, Page } from '@shared/registry';
import { iso } from '@shared/time';
import type { ChangeQuery } from '@store/mirror/change-log';
import type { DescribedChange } from '@store/mirror/describe-change';
import { describeEnding } from '@trust/endings/words';

/** Puts names in place of the DIDs that we have one for, and tells a revocation as its accreditor has stated it. */
export function changeMaker(view: OpenView) {
  const named = namer(view);
  return <Kind extends string>(change: Omit<DescribedChange, 'kind'> & { kind: Kind }) => {
    const { kind, did, attributeId, message, revocation } = change;
    const ending = revocation && statedEnding(view.mirror, did, revocation);
    const by = ending?.by ?? change.by;
    const told = ending && ending.kind !== 'revoked' ? `It ${describeEnding(ending)}.` : message;
    return {
      kind: isRetirement(ending) ? ('retired' as const) : kind,
      subject: did ? named(did) : undefined,
      attributeId,
      message: by && named(by).nameSource !== 'registry' ? told.replace(by, () => named(by).name ?? by) : told,
    };
  };
}

export function changesIn(view: OpenView, query: ChangeQuery): Page<Change> & { lastId?: number } {
  const toChange = changeMaker(view);
  const { items, total } = view.mirror.changes.page({ ...query, moment: view.moment });
  return {
    items: items.map((item) => ({ ...toChange(item), seenAt: iso(item.seenAt), ours: item.ours })),
    total,
    lastId: items.at(-1)?.id,
  };
}
