import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { ListHeader, ListUpdate } from '@shared/trusted-lists';
import type { ListRecord } from '@store/trusted-lists';
import { isoOf, secondsOf } from '@trust/time';
import { anchorsInForce, describeStored } from './describe';
import type { Issue, SignedIssue } from './read-issue';
import { listNamed, listStore } from './store';
import { compareIssues, describeDistrust, earlierIssueOf, isSameScheme, signerTrustOf, type Vouching } from './vouch';

export interface Keeping extends Vouching {
  name?: string;
  url?: string;
}

const issueName = ({ sequence, issuedAt }: ListHeader): string => `issue ${sequence} of ${isoOf(issuedAt)}`;

function refuseRollback(issue: SignedIssue, { name, header, digest }: ListRecord): void {
  const order = compareIssues(issue.header, header);
  if (order > 0 || (order === 0 && digest === issue.digest)) return;
  const message =
    order < 0
      ? `This is ${issueName(issue.header)}, and ${name} is already at ${issueName(header)}.`
      : `This calls itself ${issueName(header)}, and differs from the one that is stored as ${name}.`;
  throw new TrustdeskError('TRUST_LIST_ROLLBACK', message);
}

/** A list is kept once, so that an old issue cannot come back under another name. */
function replacedBy(issue: Issue, lists: ListRecord[], name: string | undefined): ListRecord | undefined {
  const [same, named] = [earlierIssueOf(issue, lists), name === undefined ? undefined : listNamed(lists, name)];
  if (same && name !== undefined && same !== named)
    throw new TrustdeskError('TRUST_LIST_EXISTS', `This list is already stored as ${same.name}.`);
  if (named && !isSameScheme(named.header, issue.header))
    throw new TrustdeskError('TRUST_LIST_EXISTS', `The name ${named.name} stands for another list.`, {
      remedy: 'Check that it is the right file, or give it a name of its own.',
    });
  return same ?? named;
}

/** Such as `EU`, `EU/FI` or `EU-EUPIDProvidersList`. */
function freeName({ format, territory, type }: ListHeader, lists: ListRecord[], parent?: string): string {
  const parts = [territory, ...(format === 'lote' ? [type.split(/[/#]/).findLast(Boolean) ?? ''] : [])];
  const own =
    parts
      .map((part) => part.replace(/[^\w.-]/g, '').slice(0, 30))
      .filter(Boolean)
      .join('-') || 'list';
  const stem = parent === undefined ? own : `${parent}/${own}`;
  let name = stem;
  for (let count = 2; listNamed(lists, name); count++) name = `${stem}-${count}`;
  return name;
}

/** Stores an issue whose signer is trusted, unless a later one is stored. Otherwise it throws, and changes nothing. */
export function keepIssue(context: Context, issue: Issue, keeping: Keeping): ListUpdate {
  if (issue.signature !== 'pass') {
    const remedy = 'Get the list again from its publisher, and do not open and save it on the way.';
    throw new TrustdeskError('TRUST_LIST_UNTRUSTED', issue.reason, { remedy });
  }
  const store = listStore(context);
  const now = context.now();
  return store.atomically(() => {
    const lists = store.all();
    const earlier = replacedBy(issue, lists, keeping.name);
    if (earlier) refuseRollback(issue, earlier);
    const trust = signerTrustOf(issue, lists, keeping, earlier);
    if (!trust.isTrusted) throw new TrustdeskError('TRUST_LIST_UNTRUSTED', describeDistrust(issue, trust));

    const { parent, signers } = trust;
    const { header, digest, signer, kinds, pointers, notices, nextSigners } = issue;
    const record: ListRecord = {
      name: earlier?.name ?? keeping.name ?? freeName(header, lists, parent),
      parent,
      url: keeping.url ?? earlier?.url,
      pins: parent !== undefined ? [] : nextSigners.length > 0 ? nextSigners : signers,
      header,
      digest,
      signer,
      kinds,
      pointers,
      notices,
      anchors: anchorsInForce(issue, secondsOf(now)),
      storedAt: now.toISOString(),
    };
    store.save(record, issue.services);
    const outcome = !earlier ? 'added' : earlier.digest === digest ? 'unchanged' : 'updated';
    return { name: record.name, outcome, list: describeStored(record, lists, secondsOf(now)) };
  });
}
