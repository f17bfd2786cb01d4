import { namer } from '@app/mirror/names/naming';
import { iso, type OpenView } from '@app/mirror/view';
import type { Change, Page } from '@shared/registry';
import type { ChangeQuery } from '@store/mirror/change-log';
import type { DescribedChange } from '@store/mirror/describe-change';

/** Puts names in place of the DIDs that we have one for. */
export function changeMaker(view: OpenView): (change: DescribedChange) => Change {
  const named = namer(view);
  return ({ kind, did, attributeId, message, by }) => ({
    kind,
    subject: did ? named(did) : undefined,
    attributeId,
    message: by && named(by).nameSource !== 'registry' ? message.replace(by, () => named(by).name ?? by) : message,
  });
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
