import { PURPOSES } from '@app/mirror/list-file-names';
import { afterListsPublished } from '@app/mirror/sync/after-write';
import type { Context } from '@app/workspace/context';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { StoredList } from '@store/status-lists';
import { statementsIn } from '@trust/endings/statement';
import { secondsOf } from '@trust/time';
import { requireDocument } from '../documents/own-document';
import {
  compareCopy,
  fromHost,
  fromMirror,
  readCopy,
  readFileCopy,
  throughRegistry,
  type ListCopy,
  type ListSource,
} from './list-copies';
import { ACCREDITATION_SLOTS, requireList, statusListStore } from './lists';
import { actorOf, isoNow } from './register';
import { readProxies } from './registered';
import { slotKey } from './suspension-entry';

const ADOPTED = 'Found in the published list';
/** That of a new list, in which nothing has changed. */
const FIRST_REVISION = 1;

/**
 * A newer list may lack a suspension because its signer never saw it. So an accreditation counts as resumed by a
 * colleague only if the statement of its suspension is gone too.
 */
async function adoptResumptions(context: Context, { id, issuer }: StoredList, suspended: number[]): Promise<void> {
  const store = statusListStore(context);
  const lifted = store
    .settledSuspensions(id, ACCREDITATION_SLOTS, ADOPTED)
    .filter(({ position }) => !suspended.includes(position));
  if (lifted.length === 0) return;
  const stated = [...statementsIn(await requireDocument(context, actorOf(context, issuer))).keys()];
  const keys = new Set(stated.map((name) => slotKey(name.slice(name.lastIndexOf('-') + 1), id)));
  store.setState(
    id,
    lifted.map((slot) => slot.id).filter((key) => !keys.has(key)),
    'active',
    isoNow(context),
    ADOPTED,
  );
}

/**
 * A credential has no statement, so nothing tells a colleague's resumption from a list whose signer never saw the
 * suspension. It stays suspended, and the review says so. `changing` has the ids that the review itself is about.
 */
export async function suspendedAgainWarnings(context: Context, list: StoredList, changing: string[] = []) {
  const held = statusListStore(context)
    .settledSuspensions(list.id, '', ADOPTED)
    .filter(({ id }) => !id.startsWith(ACCREDITATION_SLOTS) && !changing.includes(id));
  if (held.length === 0 || list.publishedRevision === 0) return [];
  const copy = await orFault(readFileCopy(context, list, 'suspension', throughRegistry(context, list)));
  if (copy instanceof TrustdeskError)
    return [`The status list ${list.id} cannot be read. What a colleague has resumed in it may be suspended again.`];
  const published = new Set(copy.positions);
  const lacking = held.filter(({ position }) => !published.has(position));
  const ids = lacking.slice(0, 10).map((slot) => slot.id || `index ${slot.position}`);
  const what = `This also suspends what the published list does not (${lacking.length} in all): ${ids.join(', ')}.`;
  return ids.length > 0 ? [`${what} If a colleague has resumed one, resume it here first.`] : [];
}

/** Each file counts by itself: a revocation is kept even when the other file cannot be had. */
async function adoptFrom(context: Context, list: StoredList, source: ListSource): Promise<TrustdeskError | undefined> {
  const ours = secondsOf(new Date(list.signedAt ?? 0));
  const faults = await Promise.all(
    PURPOSES.map(async (purpose) => {
      const copy = await orFault(readFileCopy(context, list, purpose, source));
      if (copy instanceof TrustdeskError) return copy;
      if (purpose === 'suspension' && copy.signedAt >= ours) await adoptResumptions(context, list, copy.positions);
      const positions = { revocation: [], suspension: [], [purpose]: copy.positions };
      return void statusListStore(context).adopt(list.id, positions, copy.signedAt > ours, isoNow(context), ADOPTED);
    }),
  );
  return faults.find(Boolean);
}

/** Says why the list that verifiers are meant to get could not be read. */
async function adoptFromHost(context: Context, list: StoredList): Promise<TrustdeskError | undefined> {
  const fault = await adoptFrom(context, list, throughRegistry(context, list));
  if (!fault) return undefined;
  const proxies = list.proxyId ? await orFault(readProxies(context, list.issuer)) : [];
  if (proxies instanceof TrustdeskError) return fault;
  const proxy = proxies.find(({ proxyId }) => proxyId === list.proxyId);
  // It was moved since this record was made, so what the old address holds is out of date.
  if (proxy && proxy.prefix !== list.prefix) return fault;
  // The registry passes on no list whose key has ended, so the host itself is asked.
  const direct = await adoptFrom(context, list, fromHost(context, proxy ?? { prefix: list.prefix, headers: {} }));
  // Without a proxy, verifiers get nothing at all.
  return proxy && direct;
}

/**
 * Signing from an older record, as after a restore, must not bring revoked credentials back. This takes over all that
 * the mirror and the host know, and throws if a list that was published cannot be read.
 */
export async function adoptPublished(context: Context, list: StoredList): Promise<void> {
  if (!list.signedAt) return;
  await adoptFrom(context, list, fromMirror(context, list));
  const fault = await adoptFromHost(context, list);
  if (!fault) return statusListStore(context).markCaughtUp(list.id);
  if (list.publishedRevision === 0 && !list.restored) return;
  throw new TrustdeskError(
    'STATUS_LIST_UNREADABLE',
    `The published status list ${list.id} cannot be read, and may hold revocations that are not recorded here. ${fault.message}`,
    { cause: fault },
  );
}

/** Records up to which change verifiers get what the register holds. `likelyCause` explains a failure. */
export async function checkPublished(context: Context, id: string, likelyCause = ''): Promise<StoredList> {
  const list = requireList(context, id);
  const copy: ListCopy | TrustdeskError = await orFault(readCopy(context, list, throughRegistry(context, list)));
  const { revision, problem } =
    copy instanceof TrustdeskError
      ? {
          revision: Math.min(list.publishedRevision, FIRST_REVISION),
          problem:
            (copy.kind === 'unavailable' ? `It could not be fetched from ${list.prefix} through the registry. ` : '') +
            copy.message,
        }
      : compareCopy(context, list, copy, list.prefix);
  statusListStore(context).saveCheck(
    id,
    isoNow(context),
    revision,
    problem ? `${problem} ${likelyCause}`.trim() : null,
  );
  // Files that were uploaded by hand change what verifiers get, without any write of ours.
  if (revision !== list.publishedRevision && list.proxyId)
    await afterListsPublished(context, list.issuer, list.proxyId);
  return requireList(context, id);
}
