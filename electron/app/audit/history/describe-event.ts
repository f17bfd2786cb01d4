import { isDeepStrictEqual } from 'node:util';
import type { HistoryEvent } from '@shared/register';
import { capitalised } from '@shared/text';
import type { DescribedChange } from '@store/mirror/describe-change';
import { typesOf } from '@store/mirror/filing';
import type { StoredEvent } from '@store/mirror/ledger-log';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type Fact } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { stagesOf } from '@store/mirror/timelines';
import { readFiledBody } from '@trust/chain/filed-body';
import { keysOf } from '@trust/did/document';
import { replayDocument } from '@trust/did/replay';
import { statementsIn } from '@trust/endings/statement';
import { describeEnding } from '@trust/endings/words';
import { stringsOf, textOf } from '@trust/json';
import type { Attribute, DidDocument } from '@trust/records';

type Described = Pick<HistoryEvent, 'kind' | 'message' | 'before' | 'after'> &
  Pick<DescribedChange, 'by' | 'revocation'>;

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
  if (fact.kind === 'schema')
    return { title: textOf(fact.value.title) ?? null, description: textOf(fact.value.description) ?? null };
  return fact.kind === 'proxy' ? fact.value : null;
}

function termsText({ issuerType, types, validUntil }: ReturnType<typeof termsOf>): string {
  return `${issuerType}${types.length > 0 ? ` for ${types.join(', ')}` : ''}${validUntil ? ` until ${validUntil.slice(0, 10)}` : ''}`;
}

function ofAttribute(mirror: Mirror, { id, did, item }: StoredEvent): Described {
  const revisions = revisionsOf(mirror, did, mirror.records.attributeIdOf(did, item) ?? item);
  const index = revisions.findIndex(({ event }) => event?.id === id);
  const { act, revision } = revisions[index] ?? {};
  if (!act || !revision) {
    const message = 'It was written to, and no revision of that is held here.';
    return { kind: 'replaced', message, before: null, after: null };
  }
  const earlier = revisions.slice(0, index).map((other) => termsOf(other.revision));
  const [after, held] = [termsOf(revision), earlier.findLast(({ isFiled }) => isFiled)];
  const as = act === 'revoked' ? '' : ` as ${termsText(after)}`;
  const by = after.issuerType === 'RootTAO' ? '' : ` by ${after.tao}`;
  const message = `${capitalised(act)}${as}${by}.${held ? ` It was ${termsText(held)}.` : ''}`;
  return {
    kind: act,
    message,
    before: earlier.at(-1) ?? null,
    after,
    by: after.tao,
    ...(act === 'revoked' && { revocation: revision }),
  };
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

/** A suspension leaves no other log than this one, in its accreditor's document. */
function statementTexts(before: DidDocument, after: DidDocument): string[] {
  const [old, now] = [statementsIn(before), statementsIn(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((name) => {
    const [was, is] = [old.get(name), now.get(name)];
    if (isDeepStrictEqual(was?.ending, is?.ending)) return [];
    const { subject, ending } = is ?? was ?? {};
    return ending ? `It ${is ? 'states' : 'no longer states'} that ${subject} ${describeEnding(ending)}.` : [];
  });
}

function ofDocument({ ledger }: Mirror, event: StoredEvent): Described {
  const events = ledger.ofRecord(event);
  const index = events.findIndex(({ id }) => id === event.id);
  const [before, after] = [index, index + 1].map((count) =>
    replayDocument(event.did, events.slice(0, count), event.time),
  );
  const change = 'vMethodId' in event.args ? 'keys-changed' : 'document-changed';
  const kind = event.name === 'DidDocumentInserted' ? 'did-registered' : change;
  const message = [documentText(event), ...(before && after ? statementTexts(before, after) : [])].join(' ');
  return { kind, message, before: rightsOf(before), after: rightsOf(after) };
}

/** What a record held just before an event, or with it. Where the ledger does not tell, the mirror's look may. */
function contentAround({ records, ledger }: Mirror, event: StoredEvent, side: 'before' | 'after'): object | null {
  // On Core an update removes the proxy under its old id first.
  const key = recordKey(event.kind, event.did, String((side === 'before' && event.args.oldProxyId) || event.item));
  const events = ledger.ofRecord(key);
  const index = events.findIndex(({ block, position }) => block === event.block && position === event.position);
  const stage = stagesOf(key, events)[side === 'before' ? index - 1 : index];
  if (!stage) return null;
  return summaryOf(stage.value === undefined ? records.get(key, stage.time) : ({ ...key, value: stage.value } as Fact));
}

function ofOther(mirror: Mirror, event: StoredEvent): Described {
  const { name, item, args } = event;
  const said: Record<string, [HistoryEvent['kind'], string]> = {
    AddIssuerProxy: ['proxy-added', `The proxy ${item} was added.`],
    UpdateIssuerProxy: ['proxy-changed', `The proxy ${item} changed.`],
    RemoveIssuerProxy: ['proxy-removed', `The proxy ${item} was removed.`],
    SchemaInserted: ['schema-added', `Schema ${item} was added.`],
    SchemaUpdated: [
      'schema-changed',
      `Schema ${item} has a new revision, ${args.schemaRevisionId ?? 'whose id is not logged'}.`,
    ],
    UserAttributeInserted: ['policies-changed', `The account ${item} was given the policy ${args.attribute}.`],
    UserAttributeDeleted: ['policies-changed', `The account ${item} lost the policy ${args.attribute}.`],
  };
  const [kind, message] = said[name] ?? ['replaced', `${name} for ${item}.`];
  return {
    kind,
    message,
    before: contentAround(mirror, event, 'before'),
    after: contentAround(mirror, event, 'after'),
  };
}

export function describeEvent(mirror: Mirror, event: StoredEvent): Described {
  if (event.kind === 'attribute') return ofAttribute(mirror, event);
  return event.kind === 'did' ? ofDocument(mirror, event) : ofOther(mirror, event);
}
