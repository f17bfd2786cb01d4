import type { Context, Task } from '@app/workspace/context';
import { readJsonObject } from '@app/workspace/files/read-json';
import { fingerprintOf } from '@keys/fingerprint';
import { isPublicKey } from '@keys/private-key';
import type { DidChange } from '@shared/api/dids';
import { capabilitiesOf } from '@shared/capabilities';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Identity, PublicKeyJwk } from '@shared/identity';
import { DAY_SECONDS } from '@shared/time';
import { publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import { importPublicKey } from '@trust/keys/public-key';
import type { JsonObject, PublicJwk } from '@trust/records';
import { isoOf, secondsOf } from '@trust/time';
import { refuseLockOut, type Loss } from '../documents/control';
import { didWriter, newKeyPeriod, type DidWrite, type Seconds } from '../documents/did-calls';
import { keyDidOf, keyDidsOf } from '../documents/registered-keys';
import { listedKey, readMoment, type NamedKey, type Subject } from '../documents/subject';
import { finalEnd, revokedAsOf } from './ended-keys';
import {
  canIssueWithout,
  combine,
  endingWarnings,
  guardStep,
  inWords,
  issues,
  makeKey,
  ownKeyEffects,
  purposeStep,
  readPublishedLists,
  refusePolicyLoss,
  registerKeySteps,
  resignEffects,
  retireNow,
  retireSteps,
  USUAL_PURPOSES,
  type Effects,
} from './key-steps';

/** Who changes which DID. */
export interface Changing {
  context: Context;
  actor: Identity;
  subject: Subject;
  task: Task;
}

export type Planned = Effects & { title: string; summary: string; isFinal?: boolean };
export type ChangeOf<Kind extends DidChange['kind']> = Extract<DidChange, { kind: Kind }>;

export const refused = errorWith('DID_CHANGE_REFUSED');

/** Signs with a key that stays, where there is one: the contract then proves that control was not lost. */
export async function writerAfter({ context, actor, subject }: Changing, loss: Loss): Promise<DidWrite> {
  const way = await refuseLockOut(context, loss);
  return didWriter(actor, subject.did, way?.controller === actor.did ? way.keyId : undefined);
}

async function readPublicKey(json: JsonObject): Promise<PublicJwk> {
  if ('d' in json) throw refused('That is a private key, and a DID document is public.', 'Give only its public half.');
  const jwk = publicJwkOf(json);
  if (jwk.crv !== 'secp256k1') await importPublicKey(jwk);
  else if (!isPublicKey(jwk as PublicKeyJwk)) throw refused('The key is not a point on its curve.');
  return jwk;
}

export async function addKey(changing: Changing, change: ChangeOf<'addKey'>): Promise<Planned> {
  const { context, subject } = changing;
  const purposes = [...new Set(change.purposes ?? USUAL_PURPOSES[change.role])];
  const heading = { title: 'Add a key', summary: `${subject.name} gets a key that ${inWords(purposes)}.` };
  if (change.publicJwk === undefined) {
    if (purposes.includes('capabilityInvocation') !== (change.role === 'control')) {
      throw refused(
        'A control key, and no other, has the purpose capabilityInvocation.',
        'Change the role or the purposes.',
      );
    }
    const key = await makeKey(context, subject, change.role, change.algorithm, change);
    return { ...heading, ...ownKeyEffects(subject, key, purposes, registerKeySteps(changing, key, purposes)) };
  }
  const publicJwk = await readPublicKey(await readJsonObject(context, change.publicJwk, 'The public key'));
  const id = thumbprintOf(publicJwk);
  if (subject.listed.some(({ thumbprint }) => thumbprint === id))
    throw refused(`${subject.name} has this key already.`);
  return {
    ...heading,
    steps: registerKeySteps(changing, { id, publicJwk }, purposes),
    changes: [{ subject: `Key ${fingerprintOf(publicJwk)}`, after: inWords(purposes) }],
    warnings: [`Whoever has this key can then act as ${subject.name}. Compare its fingerprint with its owner.`],
  };
}

export function addPurpose({ context, actor, subject }: Changing, change: ChangeOf<'addPurpose'>): Planned {
  const { id, label, listed, held } = listedKey(subject, change.key);
  if (listed.purposes.includes(change.purpose)) throw refused(`The ${label} has that purpose already.`);
  if (held?.state === 'retired') throw refused(`The ${label} is retired.`, 'Add a new key instead.');
  const period = newKeyPeriod(context);
  if (change.until) period.notAfter = readMoment(context, change.until, 'future');
  const [before, after] = [inWords(listed.purposes), inWords([...listed.purposes, change.purpose])];
  return {
    title: 'Give a key another purpose',
    summary: `The ${label} of ${subject.name} also ${inWords([change.purpose])}, until ${isoOf(period.notAfter)}.`,
    steps: [purposeStep(didWriter(actor, subject.did), id, change.purpose, period)],
    changes: [{ subject: `The ${label}`, before, after }],
    warnings: [],
  };
}

/** A key that is given an end counts as lost: some registries take its control at once, whatever the dates say. */
async function endKey(changing: Changing, key: NamedKey): Promise<{ write: DidWrite; guard: Partial<Effects> }> {
  const loss = { did: changing.subject.did, keyIds: [key.id], controllers: [] };
  const revoked = revokedAsOf(changing.context, loss.did, key.id);
  if (revoked !== undefined) throw refused(finalEnd(key, revoked), 'Nothing is left to change.');
  const write = await writerAfter(changing, loss);
  await refusePolicyLoss(changing.context, changing.subject, [key]);
  return { write, guard: { steps: [guardStep(loss)] } };
}

export async function revokeKey(changing: Changing, change: ChangeOf<'revokeKey'>): Promise<Planned> {
  const { context, subject } = changing;
  const key = listedKey(subject, change.key);
  const notAfter = change.since ? readMoment(context, change.since, 'past') : secondsOf(context.now());
  const { write, guard } = await endKey(changing, key);

  const first = issues(key) && !change.since ? retireNow(context, subject, key) : undefined;
  const revocation = ending({ ...changing, write }, key, notAfter, change.since !== undefined, first?.end);
  const parts = first ? [first, revocation] : [revocation, { steps: retireSteps(subject, [key]) }];
  return {
    title: 'Revoke a key',
    summary: `The ${key.label} of ${subject.name} is revoked for good.`,
    isFinal: true,
    ...combine(guard, ...parts, resignEffects(context, subject, [key], false)),
  };
}

export async function expireKey(changing: Changing, change: ChangeOf<'expireKey'>): Promise<Planned> {
  const { context, subject } = changing;
  const key = listedKey(subject, change.key);
  const notAfter = readMoment(context, change.at, 'future');
  const { write, guard } = await endKey(changing, key);
  const controls = key.listed.purposes.includes('capabilityInvocation');
  const losesControl = controls && capabilitiesOf(context.network).expiryEndsControlAtOnce;
  const expiry = ending({ ...changing, write }, key, notAfter, false);
  // Nothing runs on that date, so another key takes over now, where there is one.
  const handOver =
    controls || canIssueWithout(subject, [key])
      ? combine({ steps: retireSteps(subject, [key]) }, resignEffects(context, subject, [key], false))
      : { warnings: issues(key) ? ['Its status lists and open invitations end with it. Rotate it before then.'] : [] };
  const warnings = losesControl ? ['The key stops controlling the DID at once, not on that date.'] : [];
  return {
    title: 'Set when a key ends',
    summary: `The ${key.label} of ${subject.name} ends on ${isoOf(notAfter)}.`,
    isFinal: losesControl,
    ...combine(guard, expiry, { warnings }, handOver),
  };
}

export async function rollKey(changing: Changing, change: ChangeOf<'rollKey'>): Promise<Planned> {
  const { context, subject } = changing;
  const old = listedKey(subject, change.key);
  if (old.listed.purposes.includes('capabilityInvocation')) {
    throw new TrustdeskError(
      'LOCK_OUT',
      'Rolling a control key takes control from it before the new key is proved to have any.',
    );
  }
  const { write, guard } = await endKey(changing, old);
  await readPublishedLists(context, subject, old, changing.task);
  const key = await makeKey(context, subject, 'signing', old.held?.algorithm);
  const period = newKeyPeriod(context);
  const end = secondsOf(context.now()) + change.graceDays * DAY_SECONDS;
  const first = change.graceDays === 0 ? retireNow(context, subject, old, period.notBefore) : undefined;
  const roll = write({
    kind: 'rollKey',
    key: { id: key.id, publicJwk: key.publicJwk },
    period,
    oldKeyId: old.id,
    duration: first?.end ?? end - period.notBefore,
  });
  const rolledOut = {
    steps: first ? [] : retireSteps(subject, [old]),
    changes: [{ subject: `The ${old.label}`, before: inWords(old.listed.purposes), after: `ends on ${isoOf(end)}` }],
    warnings: [
      ...endingWarnings(context, old, false),
      ...(capabilitiesOf(context.network).rollingRevokes
        ? [
            'The end of a rolled key is final here, even if it is stolen later. A key that is rotated (`trustdesk did rotate`) can still be voided.',
          ]
        : []),
    ],
  };
  return {
    title: 'Roll a key',
    summary: `A new key takes over from the ${old.label} of ${subject.name}, in one transaction.`,
    ...combine(
      guard,
      ownKeyEffects(subject, key, old.listed.purposes, [...(first?.steps ?? []), roll]),
      rolledOut,
      resignEffects(context, subject, [old], true),
    ),
  };
}

/** Before any key's start, so that no date which a thief writes into a token finds the key valid. */
export const ALWAYS = 1;

/** `exactly` is what the ledger is given, where a step has yet to fix it. */
export function ending(
  { context, actor, subject, write = didWriter(actor, subject.did) }: Changing & { write?: DidWrite },
  key: NamedKey,
  notAfter: number,
  backdated: boolean,
  exactly: Seconds = notAfter,
): Effects {
  const since = notAfter === ALWAYS ? 'for all time' : `as of ${isoOf(notAfter)}`;
  const [kind, after] =
    notAfter > secondsOf(context.now())
      ? (['expireKey', `ends on ${isoOf(notAfter)}`] as const)
      : (['revokeKey', `revoked ${since}`] as const);
  const controller = keyDidOf(subject.did, key.id);
  const hasDid = keyDidsOf(subject.document).includes(controller);
  return {
    steps: [
      write({ kind, keyId: key.id, notAfter: exactly }),
      ...(hasDid ? [write({ kind: 'removeController', controller })] : []),
    ],
    changes: [{ subject: `The ${key.label}`, before: key.listed ? inWords(key.listed.purposes) : 'ended', after }],
    warnings: hasDid ? [] : endingWarnings(context, key, backdated),
  };
}
