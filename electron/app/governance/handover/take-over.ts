import type { KeyPlace } from '@app/signing/identities/new-keys';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import { actionStep, outputOf } from '@app/signing/proposal';
import type { Step } from '@app/workspace/steps';
import { capabilitiesOf } from '@shared/capabilities';
import { activeKey, type IdentityKey } from '@shared/identity';
import type { Json, Review } from '@shared/review';
import { plural } from '@shared/text';
import { stringsOf } from '@trust/json';
import { secondsOf } from '@trust/time';
import { ALWAYS, ending, refused, type Changing } from '../dids/change-keys';
import { revokedAsOf } from '../dids/ended-keys';
import {
  ALL_VOID,
  combine,
  guardStep,
  keyDidSteps,
  makeKey,
  ownKeyEffects,
  policyLoss,
  refusePolicyLoss,
  registerKeySteps,
  retireSteps,
  signListsEffects,
  type Effects,
} from '../dids/key-steps';
import { removingController } from '../dids/replace-keys';
import { DAYS_AHEAD, keysInDays } from '../documents/control';
import type { HandoverResult } from '../documents/outside-keys';
import { foreignControllers, keyDidOf, keyDidsOf, otherControllers } from '../documents/registered-keys';
import { controls, findKey, may, namedKey, signs, type NamedKey, type Subject } from '../documents/subject';
import { resignInvitationEffects } from '../invitations/sign-again';
import type { InvitationOrder } from '../invitations/write-invitation';
import { statusListStore } from '../status/lists';
import { accreditationEffects } from './accreditations';
import { purposesFor, ROLES } from './grant';
import { findListsByProxies, type Inherited } from './records';
import { signedListEffects } from './signed-list';

export interface TakeOver extends Inherited {
  title: string;
  keep: string[];
  void: boolean;
  list: boolean;
  reason?: string;
  /** Where new keys go, if those that this workspace holds end too. */
  newKeys?: KeyPlace;
  /** The old keys are lost, so a policy that stays with them cannot stop this. */
  areLost?: boolean;
}

const MOMENT = 'the old keys end';

/** With the keys that begin later, which today's document does not show. */
export async function withFutureKeys({ context, subject }: Pick<Changing, 'context' | 'subject'>): Promise<Subject> {
  const later = (await Promise.all(DAYS_AHEAD.map((days) => keysInDays(context, subject.did, days)))).flat();
  return { ...subject, listed: [...new Map([...later, ...subject.listed].map((key) => [key.id, key])).values()] };
}

function keptOf({ context, subject }: Changing, written: readonly string[]): string[] {
  const controllers = otherControllers(subject.document);
  const nameOfController = (did: string): string | undefined => partyByNameOrDid(context, did).name;
  return written.map(
    (text) => controllers.find((did) => text === did || text === nameOfController(did)) ?? findKey(subject, text).id,
  );
}

async function replacements(changing: Changing, place: KeyPlace): Promise<{ effects: Effects; keys: IdentityKey[] }> {
  const { context, subject } = changing;
  const keys: IdentityKey[] = [];
  for (const role of ROLES) keys.push(await makeKey(context, subject, role, undefined, place));
  const parts = keys.map((key) => {
    const purposes = purposesFor(changing, key.role);
    return ownKeyEffects(subject, key, purposes, purposes.length > 0 ? registerKeySteps(changing, key, purposes) : []);
  });
  return { effects: combine(...parts), keys };
}

/** Where revoking takes no control, the DID stops controlling itself, and each key that stays controls it from outside. */
function movingControl(changing: Changing, staying: NamedKey[], made: IdentityKey[]): Partial<Effects> {
  const { name, document } = changing.subject;
  // After a first handover, a new key gets its DID as it is registered.
  const fresh = keyDidsOf(document).length > 0 ? [] : made.filter(({ role }) => role === 'control');
  const keys = [...fresh, ...staying.filter(controls).flatMap(({ listed }) => listed ?? [])];
  return {
    steps: keys.flatMap(({ id, publicJwk }) =>
      publicJwk?.crv === 'secp256k1' ? keyDidSteps(changing, { id, publicJwk }) : [],
    ),
    changes: [{ subject: `Control of ${name}`, after: 'through one further DID for each control key that stays' }],
  };
}

/** The job is the record of an invitation's terms, from which this and any later change of keys signs it again. */
function recordOrder({ actor: { did, name } }: Changing, order: InvitationOrder): Step {
  return actionStep('chain.invite', order as InvitationOrder & Json, { signer: { did, name } });
}

async function signingAgain(
  changing: Changing,
  keyIds: string[],
  { orders = [], void: isVoid }: TakeOver,
  signsWith: string,
) {
  const { context, subject } = changing;
  await findListsByProxies(context, subject.did);
  const hasLists = statusListStore(context).list(subject.did).length > 0;
  return combine(
    { steps: orders.filter(({ invitee }) => invitee !== subject.did).map((order) => recordOrder(changing, order)) },
    resignInvitationEffects(context, subject, keyIds),
    await accreditationEffects(changing, keyIds, { signsWith, isVoid }),
    signListsEffects(subject, hasLists),
  );
}

/** The keys that stay, those that are old, the old ones that the registry has yet to end, and the controllers that go. */
function sortKeys(changing: Changing, request: TakeOver, movesControl: boolean) {
  const { context, actor, subject } = changing;
  const { did, name } = subject;
  const kept = keptOf(changing, request.keep);
  const stays = ({ id, held }: NamedKey): boolean =>
    kept.includes(id) || (!request.newKeys && held?.state === 'active');
  const ids = new Set([...subject.listed, ...actor.keys].map(({ id }) => id));
  const all = [...ids].map((id) => namedKey(subject, id));
  const old = all.filter((key) => !stays(key));
  const listed = old.filter((key) => key.listed && revokedAsOf(context, did, key.id) === undefined);
  const endingIds = listed.map(({ id }) => id);
  const controllers = [
    ...foreignControllers(context, subject, endingIds).filter((controller) => !kept.includes(controller)),
    ...stringsOf(subject.document.controller).filter((controller) => movesControl && controller === did),
  ];
  const stranded = movesControl && kept.find((id) => controllers.includes(keyDidOf(did, id)));
  if (stranded)
    throw refused(
      `The ${namedKey(subject, stranded).label} controls ${name} through ${keyDidOf(did, stranded)}. Whoever registered that DID may have put other keys into it.`,
      'Let the key end, and make a new recovery key afterwards. Or keep that controller too, if you trust who registered it.',
    );
  return { kept, staying: all.filter(stays), old, listed, controllers };
}

/** One job after which only this workspace, and what it chooses to keep, can act as the DID. */
export async function proposeTakeOver(present: Changing, request: TakeOver): Promise<Review> {
  const subject = await withFutureKeys(present);
  const changing = { ...present, subject };
  const { context, actor } = changing;
  const { did, name } = subject;
  const movesControl = !capabilitiesOf(context.network).revokedKeysLoseControl;
  const { kept, staying, old, listed, controllers } = sortKeys(changing, request, movesControl);
  const issuing = old.filter(signs).map(({ id }) => id);
  const canBackdate = [...issuing, ...(request.keyIds ?? [])].filter(
    (id) => !kept.includes(id) && !(request.void && listed.some((key) => key.id === id)),
  );
  const list = request.list ? await signedListEffects(changing, canBackdate, request.signed) : {};
  if (listed.length + controllers.length === 0 && !list.steps)
    throw refused(
      `No other key or controller of ${name} is left to end.`,
      'See the proof of the handover with `trustdesk handover proof`.',
    );
  if (!request.areLost) await refusePolicyLoss(context, subject, listed);
  const policies = request.areLost && (await policyLoss(context, subject, listed));

  const made = request.newKeys && (await replacements(changing, request.newKeys));
  const signing = made ? made.keys.find(({ role }) => role === 'signing') : activeKey(actor, 'signing');
  if (!signing) throw refused(`${name} has no signing key here.`, 'Add one with `trustdesk did add-key`.');
  const now = secondsOf(context.now());
  const end = (key: NamedKey): Effects =>
    request.void
      ? ending(changing, key, ALWAYS, true)
      : ending(changing, key, now, false, { ...outputOf(MOMENT), standIn: now });
  const oldIds = old.map(({ id }) => id);
  const signedAgain = await signingAgain(changing, oldIds, request, signing.id);
  const signingEnds = combine(...listed.filter((key) => !controls(key)).map(end));
  const awaitLists = actionStep('handover.awaitLists', { did });

  const effects = combine(
    made?.effects ?? {},
    movesControl ? movingControl(changing, staying, made?.keys ?? []) : {},
    {
      steps: [
        guardStep({ did, keyIds: listed.map(({ id }) => id), controllers }),
        ...retireSteps(subject, old),
        actionStep('handover.now', null, { id: MOMENT }),
      ],
      warnings: [
        request.void && ALL_VOID,
        !request.void &&
          !request.list &&
          'What the old keys signed stays valid, and so would a forgery that is dated before today.',
        policies && `${policies} Ask the network's operator to move them.`,
      ].filter((warning) => typeof warning === 'string'),
    },
    // Control first: until that is taken, the old copy can undo every other step.
    ...listed.filter(controls).map(end),
    ...controllers.map((controller) => removingController(changing, controller)),
    // A list that cannot be signed again goes on verifying while its key stands, but a thief's key waits for no host.
    ...(request.void ? [signingEnds, signedAgain] : [signedAgain, { steps: [awaitLists] }, signingEnds]),
    list,
  );
  const ended = listed.map((key) => ({
    id: key.id,
    label: key.label,
    publicJwk: key.listed?.publicJwk,
    issued: may('assertionMethod', key),
  }));
  const result: HandoverResult = {
    operation: 'handover',
    as: did,
    ended,
    kept,
    isVoid: request.void,
    isListed: request.list,
  };
  const others = controllers.length > 0 ? ` and ${plural(controllers.length, 'controller')}` : '';
  return propose(context, {
    title: request.title,
    summary: `${name} ends ${plural(listed.length, 'key')}${others} for good, and goes on with ${made ? 'new keys' : "this workspace's keys"}.`,
    ...effects,
    confirmText: name,
    reason: request.reason || undefined,
    result: JSON.parse(JSON.stringify(result)) as Json,
  });
}
