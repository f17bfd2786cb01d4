import type { registryApi } from '@shared/api/registry';
import type { View } from '@shared/registry';
import { STATE_CONDITIONS } from '@store/mirror/attribute-tree';
import { listAttributes } from '@store/mirror/search';
import { normaliseAttributeId } from '@trust/references';
import type { Context } from '../context';
import type { Handlers } from '../handlers';
import { explainMirrorError, mirrorOf } from './mirror-database';
import { awaitSandboxSync } from './sync/first-sync';
import { refreshOrganisation } from './sync/refresh';
import { rebuildMirror, syncMirror } from './sync/sync-mirror';
import { changesIn } from './views/changes';
import { compareViews } from './views/compare';
import { annotations, didsKnownAs, namer } from './views/names';
import { nodeMaker, nodePage } from './views/nodes';
import { describeOrganisation, searchOrganisations } from './views/organisation';
import { mirrorStatus } from './views/status';
import { openView, type OpenView } from './views/view';
import { alertStore } from './watch/alerts';

const DAY_MS = 86_400_000;

function reading<Input extends View, Result>(read: (view: OpenView, input: Input) => Result, { wait = true } = {}) {
  return async (context: Context, input: Input): Promise<Result> => {
    if (wait && input.snapshot === undefined) await awaitSandboxSync(context);
    try {
      return read(openView(context, input), input);
    } catch (error) {
      throw explainMirrorError(error);
    }
  };
}

const rowOf = ({ tree }: OpenView, id: string) => tree.byId(normaliseAttributeId(id) ?? id);

export const handlers: Handlers<typeof registryApi> = {
  'registry.status': reading(mirrorStatus, { wait: false }),
  'registry.sync': syncMirror,
  'registry.rebuild': rebuildMirror,
  'registry.refresh': (context, { did }) => refreshOrganisation(context, did).then(() => null),

  'registry.children': reading((view, { parent, ...paging }) => {
    if (parent === undefined) return nodePage(view, view.tree.tops(paging));
    const row = rowOf(view, parent);
    return row ? nodePage(view, view.tree.childrenOf(row, paging)) : { items: [], total: 0 };
  }),
  'registry.list': reading((view, input) => {
    const alsoDids = input.text ? didsKnownAs(view.context, input.text) : [];
    return nodePage(view, listAttributes(view.tree, { ...input, alsoDids }, input));
  }),
  'registry.path': reading((view, { attributeId }) => {
    const row = rowOf(view, attributeId);
    return row ? view.tree.pathTo(row).rows.map(nodeMaker(view)) : [];
  }),
  'registry.places': reading((view, { attributeId }) => {
    const row = rowOf(view, attributeId);
    return row ? view.tree.placesOf(view.tree.pathTo(row).rows) : [];
  }),
  'registry.arrivals': reading((view) => view.tree.arrivals()),
  'registry.expiring': reading((view, { days, ...paging }) => {
    const where = `filing = 'filed' AND valid_until BETWEEN @now AND @soon AND ${STATE_CONDITIONS.active}`;
    return nodePage(view, view.tree.page(where, { soon: view.now + days * DAY_MS }, 'valid_until', paging));
  }),
  'registry.search': reading((view, { text, limit }) => searchOrganisations(view, text, limit)),
  'registry.organisation': reading((view, { did }) => describeOrganisation(view, did)),
  'registry.names': reading((view, { dids }) => dids.map(namer(view)), { wait: false }),
  'registry.annotate': (context, { did, name, note }) => {
    annotations(context).set(did, { name, note });
    return null;
  },

  'registry.changes': reading(
    (view, { news, offset, limit }) => changesIn(view, { news, unread: news, offset, limit }),
    { wait: false },
  ),
  'registry.acknowledge': (context, { what }) => {
    if (what === 'changes') mirrorOf(context).changes.markAllRead();
    else alertStore(context).acknowledge();
    return null;
  },
  'registry.compare': compareViews,
};
