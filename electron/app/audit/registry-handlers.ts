import { describeGaps } from '@app/mirror/describe-gaps';
import { explainMirrorError, mirrorOf } from '@app/mirror/mirror-database';
import { annotations, namer } from '@app/mirror/names/naming';
import { awaitSandboxSync } from '@app/mirror/sync/first-sync';
import { refreshOrganisation } from '@app/mirror/sync/refresh';
import { isSyncRunning } from '@app/mirror/sync/sync-lock';
import { rebuildMirror, syncMirror } from '@app/mirror/sync/sync-mirror';
import { openView, type OpenView } from '@app/mirror/view';
import { withVerifier, type JudgedView } from '@app/verify/states';
import type { Context, Handlers, Task } from '@app/workspace/context';
import type { registryApi } from '@shared/api/registry';
import type { MirrorStatus, View } from '@shared/registry';
import { DAY_MS, iso } from '@shared/time';
import { IN_DATE } from '@store/mirror/attribute-tree';
import { listAttributes, listRecords } from '@store/mirror/search';
import { normaliseAttributeId } from '@trust/references';
import { describeOrganisation, searchOrganisations } from './history/organisation';
import { alertStore } from './stores';
import { changesIn } from './views/changes';
import { compareViews } from './views/compare';
import { matchingRecords, withNames } from './views/filter';
import { nodePage, nodesOf } from './views/nodes';

type Read<Seen, Input, Result> = (view: Seen, input: Input, task: Task) => Result | Promise<Result>;

function reading<Input extends View, Result>(read: Read<OpenView, Input, Result>, { wait = true } = {}) {
  return async (context: Context, input: Input, task: Task): Promise<Result> => {
    if (wait && input.snapshot === undefined) await awaitSandboxSync(context);
    try {
      return await read(openView(context, input), input, task);
    } catch (error) {
      throw explainMirrorError(error);
    }
  };
}

/** For what shows a state. */
function judging<Input extends View, Result>(read: Read<JudgedView, Input, Result>) {
  return reading<Input, Result>(async (view, input, task) => read(await withVerifier(view, input), input, task));
}

const rowOf = ({ tree }: OpenView, id: string) => tree.byId(normaliseAttributeId(id) ?? id);

function mirrorStatus({ context, mirror, moment, historyNote, snapshot }: OpenView): MirrorStatus {
  const { syncs } = mirror;
  const [first, last, unfinished] = [syncs.firstFinished(), syncs.lastFinished(moment), syncs.unfinished()];
  return {
    syncedAt: last && iso(last.finishedAt),
    unfinished: unfinished && {
      startedAt: iso(unfinished.startedAt),
      running: !snapshot && isSyncRunning(context),
      error: unfinished.error ?? undefined,
    },
    historyFrom: first && iso(first.finishedAt),
    historyNote,
    counts: mirror.records.counts(moment),
    gaps: describeGaps(mirror, moment),
    snapshot,
  };
}

export const handlers: Handlers<typeof registryApi> = {
  'registry.status': reading(mirrorStatus, { wait: false }),
  'registry.sync': syncMirror,
  'registry.rebuild': rebuildMirror,
  'registry.refresh': (context, { did }) => refreshOrganisation(context, did),

  'registry.children': judging((view, { parent, ...paging }) => {
    if (parent === undefined) return nodePage(view, view.tree.tops(paging));
    const row = rowOf(view, parent);
    return row ? nodePage(view, view.tree.childrenOf(row, paging)) : { items: [], total: 0 };
  }),
  'registry.list': judging(async (view, input, task) =>
    nodePage(
      view,
      input.state
        ? listRecords(view.tree, await matchingRecords(view, input, task), input)
        : listAttributes(view.tree, withNames(view, input), input),
    ),
  ),
  'registry.path': judging((view, { attributeId }) => {
    const row = rowOf(view, attributeId);
    return row ? nodesOf(view, view.tree.pathTo(row)) : [];
  }),
  'registry.places': reading((view, { attributeId }) => {
    const row = rowOf(view, attributeId);
    return row ? view.tree.placesOf(view.tree.pathTo(row)) : [];
  }),
  'registry.arrivals': reading((view) => view.tree.arrivals()),
  'registry.expiring': judging((view, { days, ...paging }) => {
    const where = `filing = 'filed' AND valid_until BETWEEN @now AND @soon AND ${IN_DATE}`;
    return nodePage(view, view.tree.page(where, { soon: view.now + days * DAY_MS }, 'valid_until', paging));
  }),
  'registry.search': judging((view, { text, limit }) => searchOrganisations(view, text, limit)),
  'registry.organisation': judging((view, { did }) => describeOrganisation(view, did)),
  'registry.names': reading((view, { dids }) => dids.map(namer(view)), { wait: false }),
  'registry.annotate': (context, { did, name, note }) => annotations(context).set(did, { name, note }),

  'registry.changes': reading(
    (view, { news, offset, limit }) => changesIn(view, { news, unread: news, offset, limit }),
    { wait: false },
  ),
  'registry.acknowledge': (context, { what }) => {
    if (what === 'changes') mirrorOf(context).changes.markAllRead();
    else alertStore(context).acknowledge();
  },
  'registry.compare': compareViews,
};
