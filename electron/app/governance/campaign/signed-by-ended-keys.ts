import { named } from '@app/mirror/names/named';
import { journalStore } from '@app/signing/journal';
import { actionStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { chunksOf } from '@app/workspace/map-few';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { SignedItem } from '@shared/campaigns';
import { nameOf } from '@shared/chain-words';
import type { Identity } from '@shared/identity';
import { plural } from '@shared/text';
import type { StoredCredential } from '@store/issued-credentials';
import { splitDidUrl } from '@trust/did/parse';
import { statementsIn, type ListedStatement } from '@trust/endings/statement';
import { decodeJws } from '@trust/jws/decode';
import { sha256 } from '@trust/sha256';
import type { Authority } from '../accreditations/authority';
import { combine, type Effects } from '../dids/key-steps';
import { requireDocument } from '../documents/own-document';
import { isEndedKey } from '../grant/ended-keys';
import { resignInvitationEffects } from '../invitations/sign-again';
import { nameOfStatement, publishedOrders, statementSteps, type StatementOrder } from '../statements/statements';
import { signListsAgainStep } from '../status/list-steps';
import { statusListStore } from '../status/lists';
import { credentialPages } from '../status/register';

const CREDENTIALS_PER_STEP = 500;

type Found = SignedItem & { credential?: StoredCredential; statement?: ListedStatement };

async function find(context: Context, identity: Identity, isOffline = false): Promise<Found[]> {
  const { did } = identity;
  const found: Found[] = [];
  function note(kid: string | null | undefined, item: Omit<Found, 'keyId'>): void {
    const keyId = kid && (splitDidUrl(kid).fragment || kid);
    if (keyId && isEndedKey(identity, `${did}#${keyId}`)) found.push({ ...item, keyId });
  }
  for (const rows of credentialPages(context, { as: did, state: 'in-force' })) {
    for (const credential of rows) {
      const { id, subject, subjectName, token } = credential;
      const about = { did: subject, name: subjectName ?? undefined };
      note(String(decodeJws(token).header.kid), { kind: 'credential', id, about, credential });
    }
  }
  for (const { id, keyId } of statusListStore(context).list(did)) note(keyId, { kind: 'status list', id });
  for (const { id, keyId, invitee } of invitationStore(context).openFrom(did))
    note(keyId, { kind: 'invitation', id, about: named(context, invitee) });
  for (const [id, statement] of isOffline ? [] : statementsIn(await requireDocument(context, identity)))
    if (statement) note(statement.kid, { kind: 'statement', id, about: named(context, statement.subject), statement });
  return found;
}

/** All that is still in force and rests on an ended key, besides accreditations. Statements need the network. */
export async function signedByEndedKeys(
  context: Context,
  identity: Identity,
  isOffline: boolean,
): Promise<SignedItem[]> {
  return (await find(context, identity, isOffline)).map(({ kind, id, about, keyId }) => ({ kind, id, about, keyId }));
}

/** The register also holds tokens that were only shown to it, which a thief may have signed. The journal does not. */
function credentialEffects(context: Context, { actor, accreditations }: Authority, found: Found[]): Effects {
  const all = found.flatMap(({ credential }) => credential ?? []);
  if (all.length === 0) return combine();
  const ours = new Set<string>();
  for (const entries of journalStore(context).batches()) for (const { digest } of entries) ours.add(digest);
  const ids = all
    .filter(({ attributeId }) => accreditations.some((valid) => valid.attributeId === attributeId))
    .filter(({ token }) => ours.has(sha256(token)))
    .map(({ id }) => id);
  const steps = chunksOf(ids, CREDENTIALS_PER_STEP).map((some) =>
    actionStep('credentials.signAgain', { issuer: actor.did, ids: some }, { signer: actor }),
  );
  const left = all.length - ids.length;
  const after = 'The same claims, term and status, in a new token that takes the place of the old one in the register';
  return {
    steps,
    changes:
      ids.length > 0 ? [{ subject: plural(ids.length, 'credential'), before: 'Signed with an ended key', after }] : [],
    warnings: [
      ids.length > 0 && 'Export the register and send each holder the new token. A timestamp proves only the old one.',
      left > 0 &&
        `${plural(left, 'credential is', 'credentials are')} left out: this workspace did not sign them, or their accreditation is not in force.`,
    ].filter((warning) => warning !== false),
  };
}

/** A thief may have written to the document, so only what this workspace last stated is signed again. */
async function statementEffects(context: Context, { actor }: Authority, found: Found[], task: Task): Promise<Effects> {
  const left = new Map(found.filter(({ statement }) => statement).map((item) => [item.id, item]));
  const orders: StatementOrder[] = [];
  for (const order of left.size > 0 ? publishedOrders(context, actor.did) : []) {
    const name = (await nameOfStatement(context, order, task.signal)) ?? '';
    const { kind, since } = left.get(name)?.statement?.ending ?? {};
    if (kind !== order.kind || since !== order.since) continue;
    orders.push(order);
    left.delete(name);
  }
  return {
    steps: await statementSteps(context, actor, orders),
    changes: orders.map(({ did, kind, since }) => ({
      subject: `The statement about ${nameOf(named(context, did))}`,
      before: 'Signed with an ended key',
      after: `As before: ${kind} since ${since}`,
    })),
    warnings: [...left.values()].map(
      ({ about = actor }) =>
        `The statement about ${nameOf(about)} is left out, as this workspace has no record of making it. If it is right, restate it.`,
    ),
  };
}

export async function signRestAgain(context: Context, authority: Authority, task: Task): Promise<Effects> {
  const { actor, identity } = authority;
  const found = await find(context, identity);
  const keysOf = (wanted: SignedItem['kind']): string[] =>
    found.flatMap(({ kind, keyId }) => (kind === wanted ? keyId : []));
  return combine(
    { steps: keysOf('status list').length > 0 ? [signListsAgainStep(actor)] : [] },
    keysOf('invitation').length > 0 ? resignInvitationEffects(context, actor, keysOf('invitation')) : {},
    credentialEffects(context, authority, found),
    await statementEffects(context, authority, found, task),
  );
}
