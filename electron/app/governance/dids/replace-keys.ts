import type { KeyPlace } from '@app/signing/identities/new-keys';
import type { Context, Task } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import type { Identity, IdentityKey } from '@shared/identity';
import type { Review } from '@shared/review';
import { plural } from '@shared/text';
import { DAY_SECONDS } from '@shared/time';
import { secondsOf } from '@trust/time';
import { didWriter } from '../documents/did-calls';
import { recoveryKeyIds } from '../documents/outside-keys';
import { foreignControllers } from '../documents/registered-keys';
import { controls, findKey, namedKey, readMoment, readSubject, signs, type NamedKey } from '../documents/subject';
import { ALWAYS, ending, refused, type Changing } from './change-keys';
import { revokedAsOf, sortEndedKeys } from './ended-keys';
import {
  ALL_VOID,
  combine,
  guardStep,
  issues,
  makeKey,
  ownKeyEffects,
  policyLoss,
  readPublishedLists,
  refusePolicyLoss,
  registerKeySteps,
  resignEffects,
  retireNow,
  retireSteps,
  USUAL_PURPOSES,
  type Effects,
} from './key-steps';
import { assertMayChange, reviewOf } from './propose-change';

/** Long enough to issue again what has to pass EBSI's own libraries, which know only today's keys. */
const DEFAULT_GRACE_DAYS = 30;
type HeldKey = NamedKey & { held: IdentityKey };

const isInUse = (key: NamedKey): key is HeldKey => key.held?.state === 'active';

export async function changingOwn(context: Context, actor: Identity, task: Task): Promise<Changing> {
  const changing = { context, actor, task, subject: await readSubject(context, actor.did) };
  await assertMayChange(changing, 'addKey');
  return changing;
}

/** A new key with the old one's purposes. Once it is in use, it signs the steps that follow. */
async function successorOf(changing: Changing, { held, listed }: HeldKey, place: KeyPlace): Promise<Effects> {
  const { context, subject } = changing;
  const algorithm = place.pkcs11 && held.algorithm === 'EdDSA' ? 'ES256' : held.algorithm;
  const key = await makeKey(context, subject, held.role, algorithm, place);
  if (held.role === 'encryption') {
    const effects = ownKeyEffects(subject, key, [], []);
    return combine(effects, { warnings: [`Hand out a new card of ${subject.name}: the old one names the old key.`] });
  }
  const purposes = [...new Set([...USUAL_PURPOSES[held.role], ...(listed?.purposes ?? [])])];
  return ownKeyEffects(subject, key, purposes, registerKeySteps(changing, key, purposes));
}

function retiring({ subject }: Changing, key: NamedKey): Effects {
  const steps = retireSteps(subject, [key]);
  const changes = steps.length > 0 && !key.listed ? [{ subject: `The ${key.label}`, after: 'retired' }] : [];
  return combine({ steps, changes });
}

export function removingController({ actor, subject }: Changing, controller: string): Effects {
  const write = didWriter(actor, subject.did);
  const step = write({ kind: 'removeController', controller });
  return combine({ steps: [step], changes: [{ subject: `Controller ${controller}`, before: 'controls the DID' }] });
}

/** Add, allow, check, and only then end: the one order that cannot lock the owner out. */
export async function proposeRotation(
  context: Context,
  actor: Identity,
  request: { key: string; graceDays?: number; reason?: string } & KeyPlace,
  task: Task,
): Promise<Review> {
  const changing = await changingOwn(context, actor, task);
  const { subject } = changing;
  const old = findKey(subject, request.key);
  if (!isInUse(old)) throw refused(`The ${old.label} is not one that this workspace uses.`, 'Revoke it instead.');
  await refusePolicyLoss(context, subject, [old]);
  await readPublishedLists(context, subject, old, task);
  const graceDays = request.graceDays ?? (issues(old) ? DEFAULT_GRACE_DAYS : 0);
  const end = secondsOf(context.now()) + graceDays * DAY_SECONDS;
  const now = graceDays === 0 && issues(old) ? retireNow(context, subject, old) : undefined;
  const effects = combine(
    await successorOf(changing, old, request),
    { steps: old.listed ? [guardStep({ did: subject.did, keyIds: [old.id], controllers: [] })] : [] },
    now ?? retiring(changing, old),
    // While the old key stands, so that a list which cannot be signed again goes on verifying.
    resignEffects(context, subject, [old], issues(old) || old.held.role === 'signing'),
    old.listed ? ending(changing, old, end, false, now?.end) : {},
  );
  const when = graceDays > 0 && old.listed ? `in ${plural(graceDays, 'day')}` : 'now';
  const summary = `${subject.name} gets a new ${old.held.role} key, and the old one ends ${when}.`;
  return reviewOf(changing, { title: `Rotate the ${old.held.role} key`, summary, ...effects }, request.reason);
}

/** A thief who had a control key may have added keys or controllers of their own. */
function strangersOf({ context, subject }: Changing, stolen: readonly NamedKey[]) {
  const recovery = recoveryKeyIds(context, subject.did);
  const keys = subject.listed
    .filter(({ id }) => !recovery.includes(id))
    .map(({ id }) => namedKey(subject, id))
    .filter(
      ({ id, held }) =>
        !held && !stolen.some((key) => key.id === id) && revokedAsOf(context, subject.did, id) === undefined,
    );
  const keyIds = [...stolen, ...keys].map(({ id }) => id);
  const controllers = foreignControllers(context, subject, keyIds);
  return { keys, controllers: controllers.filter((did) => !findIdentity(context, did)) };
}

export async function proposeRecovery(
  context: Context,
  actor: Identity,
  request: { keys: string[]; since?: string; evict?: boolean; reason?: string } & KeyPlace,
  task: Task,
): Promise<Review> {
  const changing = await changingOwn(context, actor, task);
  const { subject } = changing;
  const notAfter = request.since ? readMoment(context, request.since, 'past') : ALWAYS;
  const named = request.keys.flatMap((written) =>
    written === 'all' ? actor.keys.map(({ id }) => namedKey(subject, id)) : findKey(subject, written),
  );
  const distinct = [...new Map(named.map((key) => [key.id, key])).values()];
  const ended = await sortEndedKeys(context, subject, distinct, notAfter);
  const stolen = distinct.filter(
    (key) =>
      !ended.final.includes(key) && (key.listed || key.held?.state !== 'retired' || ended.revocable.includes(key)),
  );
  const strangers = strangersOf(changing, distinct);
  const evicted = request.evict ? strangers : { keys: [], controllers: [] };
  const revoked = [...stolen, ...evicted.keys];
  if (revoked.length + evicted.controllers.length === 0) {
    throw refused(ended.warnings[0] ?? 'Those keys have ended already.', 'Nothing is left to revoke.');
  }
  const isControlStolen = stolen.some((key) => controls(key) || key.held?.role === 'control');
  const left = request.evict ? [] : [...strangers.keys.map(({ label }) => label), ...strangers.controllers];
  if (request.evict === undefined && left.length > 0 && isControlStolen) {
    throw refused(
      `The thief may have added what this workspace does not hold: ${left.join(', ')}.`,
      'Choose to revoke that too (--evict), or to keep it if all of it is your own (--no-evict).',
    );
  }

  // Control first: until that is taken back, the thief can undo every other step.
  const parts: Partial<Effects>[] = [];
  for (const [keys, controllers] of [
    [revoked.filter(controls), evicted.controllers],
    [revoked.filter((key) => !controls(key)), []],
  ] satisfies [NamedKey[], string[]][]) {
    if (keys.length + controllers.length === 0) continue;
    for (const key of keys.filter(isInUse)) parts.push(await successorOf(changing, key, request));
    parts.push({ steps: [guardStep({ did: subject.did, keyIds: keys.map(({ id }) => id), controllers })] });
    for (const key of keys)
      parts.push(retiring(changing, key), key.listed ? ending(changing, key, notAfter, true) : {});
    for (const controller of controllers) parts.push(removingController(changing, controller));
  }
  const policies = await policyLoss(context, subject, revoked);
  const warnings = [
    request.since
      ? 'A thief can write an earlier date into a token, and it would then still verify. Only leaving the date out prevents that.'
      : ALL_VOID,
    ...ended.warnings,
    ...(left.length > 0
      ? [`Not held here, and left in place: ${left.join(', ')}. If a thief added them, revoke them too.`]
      : []),
    ...(policies ? [`${policies} Ask the network's operator to move them: the thief keeps them until then.`] : []),
  ];
  const isReplaced = stolen.some((key) => isInUse(key) && signs(key));
  // After the others, since someone else may have revoked one already, and that stops the job. No key waits for a host.
  const lateRevocations = ended.revocable.map((key) => ending(changing, key, notAfter, true));
  const effects = combine(
    { warnings },
    ...parts,
    ...lateRevocations,
    resignEffects(context, subject, revoked, isReplaced),
  );
  const summary = `${subject.name} revokes ${plural(revoked.length, 'key')}, and replaces those that it uses.`;
  return reviewOf(changing, { title: 'Recover from a stolen key', summary, isFinal: true, ...effects }, request.reason);
}
