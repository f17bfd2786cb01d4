import type { RevisionAct } from '@shared/ledger-events';
import type { HistoryEvent } from '@shared/register';
import { typesOf } from '@store/mirror/filing';
import type { StoredEvent } from '@store/mirror/ledger-log';
import type { Mirror } from '@store/mirror/mirror';
import type { Fact } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { readFiledBody } from '@trust/chain/filed-body';
import { keysOf } from '@trust/did/document';
import { replayDocument } from '@trust/did/replay';
import { stringsOf } from '@trust/json';
import type { Attribute, DidDocument } from '@trust/records';

type Described = Pick<HistoryEvent, 'kind' | 'message' | 'before' | 'after'> & { by?: string };

const dateOf = (seconds: unknown): string => new Date(Number(seconds) * 1000).toJSON() ?? 'never';

function termsOf({ hash, issuerType, tao, body }: Attribute) {
  const filed = readFiledBody(body);
  const validUntil = filed?.validity.until ? dateOf(filed.validity.until.seconds) : null;
  return { revisionId: hash, issuerType, tao, isFiled: body !== '', types: typesOf(filed), validUntil };
}

function rightsOf(document: DidDocument | undefined): object | null {
  if (!document) return null;
  const keys = keysOf(document).map(({ id, relationships }) => ({ id, relationships }));
  return { controllers: stringsOf(document.controller), keys };
}

/** What a history shows of a record. Schemas and status lists are too large for that. */
export function summaryOf(fact: Fact | undefined): object | null {
  if (!fact?.value) return null;
  if (fact.kind === 'attribute') return termsOf(fact.value);
  if (fact.kind === 'did') return rightsOf(fact.value);
  if (fact.kind === 'policies') return { policies: fact.value };
  return fact.kind === 'proxy' ? { prefix: fact.value.prefix } : null;
}

function termsText({ issuerType, types, validUntil }: ReturnType<typeof termsOf>): string {
  return `${issuerType}${types.length > 0 ? ` for ${types.join(', ')}` : ''}${validUntil ? ` until ${validUntil.slice(0, 10)}` : ''}`;
}

const VERBS: Record<RevisionAct, string> = {
  invited: 'Invited',
  accredited: 'Accredited',
  renewed: 'Renewed',
  revoked: 'Revoked',
  reinstated: 'Reinstated',
};

function ofAttribute(mirror: Mirror, { id, did, item }: StoredEvent): Described {
  const revisions = revisionsOf(mirror, did, item);
  const index = revisions.findIndex(({ event }) => event?.id === id);
  const { act, revision } = revisions[index] ?? {};
  if (!act || !revision)
    return { kind: 'replaced', message: 'A revision was written that is not held here.', before: null, after: null };
  const earlier = revisions.slice(0, index).map((other) => termsOf(other.revision));
  const [after, held] = [termsOf(revision), earlier.findLast(({ isFiled }) => isFiled)];
  const as = act === 'revoked' ? '' : ` as ${termsText(after)}`;
  const by = after.issuerType === 'RootTAO' ? '' : ` by ${after.tao}`;
  const message = `${VERBS[act]}${as}${by}.${held ? ` It was ${termsText(held)}.` : ''}`;
  return { kind: act, message, before: earlier.at(-1) ?? null, after, by: after.tao };
}

function documentText({ name, args }: StoredEvent): string {
  const key = `The key ${args.vMethodId}`;
  const texts: Record<string, string> = {
    DidDocumentInserted: 'The DID was registered.',
    ControllerAdded: `${args.controller} became a controller.`,
    ControllerRevoked: `${args.controller} ceased to be a controller.`,
    VerificationMethodAdded: `${key} was added.`,
    VerificationRelationshipAdded: `${key} may serve for ${args.name} from ${dateOf(args.notBefore)}.`,
    VerificationMethodRevoked: `${key} was revoked as of ${dateOf(args.notAfter)}.`,
    VerificationMethodExpired: `${key} was ended as of ${dateOf(args.notAfter)}.`,
    VerificationMethodRolled: `${key} replaces ${args.oldVMethodId} from ${dateOf(args.notBefore)}.`,
  };
  return texts[name] ?? 'The DID document changed.';
}

function ofDocument({ ledger }: Mirror, event: StoredEvent): Described {
  const events = ledger.ofRecord(event);
  const index = events.findIndex(({ id }) => id === event.id);
  const after = (count: number) => rightsOf(replayDocument(event.did, events.slice(0, count), event.time));
  const change = 'vMethodId' in event.args ? 'keys-changed' : 'document-changed';
  const kind = event.name === 'DidDocumentInserted' ? 'did-registered' : change;
  return { kind, message: documentText(event), before: after(index), after: after(index + 1) };
}

function ofOther({ records }: Mirror, event: StoredEvent): Described {
  const { name, item, args, time } = event;
  const said: Record<string, [HistoryEvent['kind'], string]> = {
    AddIssuerProxy: ['proxy-added', `The proxy ${item} was added.`],
    UpdateIssuerProxy: ['proxy-changed', `The proxy ${item} changed.`],
    RemoveIssuerProxy: ['proxy-removed', `The proxy ${item} was removed.`],
    SchemaInserted: ['schema-added', `Schema ${item} was added.`],
    SchemaUpdated: ['schema-changed', `Schema ${item} has a new revision.`],
    UserAttributeInserted: ['policies-changed', `The account ${item} was given the policy ${args.attribute}.`],
    UserAttributeDeleted: ['policies-changed', `The account ${item} lost the policy ${args.attribute}.`],
  };
  const [kind, message] = said[name] ?? ['replaced', `${name} for ${item}.`];
  return { kind, message, before: summaryOf(records.get(event, time - 1)), after: summaryOf(records.get(event, time)) };
}

export function describeEvent(mirror: Mirror, event: StoredEvent): Described {
  if (event.kind === 'attribute') return ofAttribute(mirror, event);
  return event.kind === 'did' ? ofDocument(mirror, event) : ofOther(mirror, event);
}
