import { baseOf, digestOfBase, GENERATED } from '@app/signing/identities/document-keys';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { actionStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import { readJsonObject } from '@app/workspace/files/read-json';
import { FinalError } from '@app/workspace/steps';
import { capabilitiesOf } from '@shared/capabilities';
import type { Actor, Change } from '@shared/review';
import { DID_CONTEXTS } from '@trust/did/document';
import { statementNameOf } from '@trust/endings/statement';
import { idOf, listOf, stringsOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { didWriter } from '../documents/did-calls';
import { requireDocument } from '../documents/own-document';
import { refused, writerAfter, type ChangeOf, type Changing, type Planned } from './change-keys';
import { guardStep } from './key-steps';

const MAX_CONTROLLERS = 10;

export function baseChanges(document: object, base: JsonObject): Change[] {
  const old = baseOf(document);
  return [...new Set([...Object.keys(old), ...Object.keys(base)])]
    .map((name) => ({ subject: name, before: JSON.stringify(old[name]), after: JSON.stringify(base[name]) }))
    .filter(({ before, after }) => before !== after);
}

type Unchanged = { did: string; name: string; digest: string };

export const unchangedStep = ({ did, name }: Actor, document: object) =>
  actionStep('dids.assertUnchanged', { did, name, digest: digestOfBase(document) } satisfies Unchanged);

/** The review holds the whole document, and would take back whatever was written since, such as an ending. */
export async function assertUnchanged(context: Context, { digest, ...who }: Unchanged): Promise<void> {
  if (digestOfBase(await requireDocument(context, who)) === digest) return;
  throw new FinalError('DID_CHANGE_REFUSED', `The document of ${who.name} has changed since the review.`, {
    remedy: 'Make the change again. Nothing was signed.',
  });
}

function replaceBase({ actor, subject }: Changing, base: JsonObject, title: string, summary: string): Planned {
  const changes = baseChanges(subject.document, base);
  if (changes.length === 0) throw refused(`The document of ${subject.name} has this content already.`);
  const step = didWriter(actor, subject.did)({ kind: 'updateDocument', document: JSON.stringify(base) });
  return {
    title,
    summary,
    steps: [unchangedStep(subject, subject.document), step],
    changes,
    warnings: ['A DID document is public, and the ledger keeps every version.'],
  };
}

export async function updateBase(changing: Changing, { document }: ChangeOf<'updateBase'>): Promise<Planned> {
  const given = await readJsonObject(changing.context, document, 'The base document');
  const generated = GENERATED.filter((name) => name in given);
  if (generated.length > 0) {
    throw refused(
      `A base document cannot hold ${generated.join(', ')}.`,
      'Leave that out: keys and controllers have commands of their own.',
    );
  }
  const base: JsonObject = { '@context': changing.subject.document['@context'], ...given };
  // Dropping the statement of an ending, or going back to an older one, would change verdicts unasked.
  const statements = listOf(changing.subject.document.service).filter(statementNameOf);
  if (statements.length > 0)
    base.service = [...listOf(base.service).filter((entry) => !statementNameOf(entry)), ...statements];
  if (listOf(base['@context'])[0] !== DID_CONTEXTS[0]) {
    throw refused(`The first @context must be ${DID_CONTEXTS[0]}.`, 'Put it first, or leave @context out.');
  }
  return replaceBase(
    changing,
    base,
    'Replace the base document',
    `The base document of ${changing.subject.name} is replaced.`,
  );
}

function servicesApart({ subject: { did, document } }: Changing, written: string) {
  const id = written.includes(':') ? written : `${did}#${written.replace(/^#/, '')}`;
  const all = listOf(document.service);
  const others = all.filter((service) => ![id, written].includes(idOf(service) ?? ''));
  return { id, others, exists: others.length < all.length };
}

export function addService(changing: Changing, { type, endpoint, ...change }: ChangeOf<'addService'>): Planned {
  const { id, others, exists } = servicesApart(changing, change.id);
  const { name, document } = changing.subject;
  if (exists) throw refused(`${name} has a service with that id already.`);
  const base = { ...baseOf(document), service: [...others, { id, type, serviceEndpoint: endpoint }] };
  return replaceBase(changing, base, 'Add a service', `${name} lists the ${type} service at ${endpoint}.`);
}

export function removeService(changing: Changing, change: ChangeOf<'removeService'>): Planned {
  const { id, others, exists } = servicesApart(changing, change.id);
  const { name, document } = changing.subject;
  if (!exists) throw refused(`${name} has no service with that id.`);
  const base = { ...baseOf(document), service: others.length > 0 ? others : undefined };
  return replaceBase(changing, base, 'Remove a service', `${name} no longer lists the service ${id}.`);
}

export async function addController(
  { context, actor, subject }: Changing,
  change: ChangeOf<'addController'>,
): Promise<Planned> {
  const { did, name = did } = partyByNameOrDid(context, change.controller);
  const controllers = stringsOf(subject.document.controller);
  if (controllers.includes(did)) throw refused(`${name} controls ${subject.name} already.`);
  if (controllers.length >= MAX_CONTROLLERS && capabilitiesOf(context.network).limitsControllers) {
    throw refused(`${subject.name} has ${MAX_CONTROLLERS} controllers, which is the most that a DID can have.`);
  }
  await requireDocument(context, { did, name });
  return {
    title: 'Add a controller',
    summary: `${name} becomes a controller of ${subject.name}.`,
    isFinal: true,
    steps: [didWriter(actor, subject.did)({ kind: 'addController', controller: did })],
    changes: [{ subject: 'Controllers', before: controllers.join(', '), after: [...controllers, did].join(', ') }],
    warnings: [
      `${name} can then replace every key of ${subject.name}, act in its name, and remove its other controllers.`,
    ],
  };
}

export async function revokeController(changing: Changing, change: ChangeOf<'revokeController'>): Promise<Planned> {
  const { context, subject } = changing;
  const { did, name = did } = partyByNameOrDid(context, change.controller);
  const controllers = stringsOf(subject.document.controller);
  if (!controllers.includes(did)) throw refused(`${name} is not a controller of ${subject.name}.`);
  const loss = { did: subject.did, keyIds: [], controllers: [did] };
  const write = await writerAfter(changing, loss);
  const after = controllers.filter((controller) => controller !== did).join(', ');
  return {
    title: 'Remove a controller',
    summary: `${name} no longer controls ${subject.name}.`,
    isFinal: true,
    steps: [guardStep(loss), write({ kind: 'removeController', controller: did })],
    changes: [{ subject: 'Controllers', before: controllers.join(', '), after }],
    warnings: did === subject.did ? [`The keys of ${name} can then sign no transaction for it, in any registry.`] : [],
  };
}
