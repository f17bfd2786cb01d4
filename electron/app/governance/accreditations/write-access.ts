import { named } from '@app/mirror/names/named';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import type { Step } from '@app/workspace/steps';
import { capabilitiesOf } from '@shared/capabilities';
import type { JudgedAccreditation } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Actor } from '@shared/review';
import { attributesOf, claimsToBeOffice, type IssuerAttribute } from './issuer-attributes';
import { holdsAdminPolicy, type Judge } from './judge';
import { covers } from './scope';

/** What the registry's contract lets an identity change. Unlike a verifier, it looks at no credential and no date. */
export interface WriteAccess {
  actor: Actor;
  /** Its own attributes that it can act under. */
  usableAttributes: IssuerAttribute[];
  isAdmin: boolean;
  /** Why it is not known whether it is one, though it looks like the Support Office. */
  doubt?: string;
}

type Actions = JudgedAccreditation['actions'];
type Governed = Pick<IssuerAttribute, 'did' | 'attributeId' | 'tao' | 'rootTao' | 'parentAttributeId'>;

export async function openWriteAccess(
  context: Context,
  identity: Identity,
  task: Task,
  offline = false,
): Promise<WriteAccess> {
  const { did, name, method } = identity;
  if (method !== 'ebsi') return { actor: { did, name }, usableAttributes: [], isAdmin: false };
  const attributes = await attributesOf(context, did, task, offline);
  const admin = await holdsAdminPolicy(context, identity, offline);
  const usableAttributes = attributes.filter(({ issuerType }) => issuerType === 'TAO' || issuerType === 'RootTAO');
  const mayBeOffice = usableAttributes.some(claimsToBeOffice);
  const doubt = mayBeOffice && typeof admin === 'object' ? admin.doubt : undefined;
  return { actor: { did, name }, usableAttributes, isAdmin: admin === true, doubt };
}

/** What the policies registry did not tell must not quietly leave an accreditation out. */
export function assertNoneInDoubt(access: WriteAccess, attributes: readonly IssuerAttribute[]): void {
  if (!access.doubt || attributes.every((held) => held.filing === 'revoked' || mayChange(access, held))) return;
  throw new TrustdeskError(
    'CHAIN_UNAVAILABLE',
    `Whether ${access.actor.name} may change the accreditations of other chains cannot be told. ${access.doubt}`,
    { remedy: 'Try again, or name one of its own chain with --attribute. Nothing was signed.' },
  );
}

export function mayChange({ actor, usableAttributes, isAdmin }: WriteAccess, { tao, rootTao }: Governed): boolean {
  return usableAttributes.length > 0 && (isAdmin || tao === actor.did || rootTao === actor.did);
}

/** The attribute to cite. The contract copies `rootTao` from it, and that root should keep its say. */
function citedFor(
  usableAttributes: readonly IssuerAttribute[],
  target: Governed,
): Pick<IssuerAttribute, 'did' | 'attributeId'> | undefined {
  const { did, tao, rootTao, parentAttributeId } = target;
  const inChain = usableAttributes.filter((held) => held.rootTao === rootTao);
  const own = inChain.find(({ attributeId }) => attributeId === parentAttributeId) ?? inChain.at(-1);
  if (own || parentAttributeId === undefined || usableAttributes.length === 0) return own ?? usableAttributes[0];
  // Where parents are recorded an attribute cannot change its root, so the Support Office cites the target's own chain.
  return did === rootTao && /^0+$/.test(parentAttributeId) ? target : { did: tao, attributeId: parentAttributeId };
}

/** The identity's own attributes go last, so that it keeps one to act under for as long as it needs it. */
export function revokeSteps(context: Context, access: WriteAccess, targets: readonly Governed[]): Step[] {
  const { actor } = access;
  const isOwn = ({ did }: Governed): number => Number(did === actor.did);
  let { usableAttributes } = access;
  const isUsable = (target: Governed): number =>
    Number(access.usableAttributes.some(({ attributeId }) => attributeId === target.attributeId));
  return targets
    .toSorted((a, b) => isOwn(a) + isUsable(a) - isOwn(b) - isUsable(b))
    .map((target) => {
      const under = citedFor(usableAttributes, target);
      if (!under) {
        throw new TrustdeskError('GRANT_NOT_PERMITTED', `${actor.name} holds no live TAO accreditation to act under.`, {
          remedy: 'Ask the RootTAO to revoke it.',
        });
      }
      usableAttributes = usableAttributes.filter(({ attributeId }) => attributeId !== target.attributeId);
      const [{ did, attributeId }, parent] = [target, { did: under.did, attributeId: under.attributeId }];
      return writeStep(actor, { kind: 'revokeAttribute', did, attributeId, parent });
    });
}

/** The Support Office may revoke anything, but grants only to roots. A root renews itself only where roots sign so. */
function grantingActions(
  context: Context,
  { actor, isAdmin }: WriteAccess,
  { did, role, filing, isInDate, filed }: IssuerAttribute,
): Actions {
  const { rootsSignThemselves } = capabilitiesOf(context.network);
  const isOwnRoot = role === 'root' && did === actor.did;
  if (!filed) return [];
  if (isOwnRoot && rootsSignThemselves) return filing === 'revoked' ? [] : ['renew'];
  const isOfficeItself = claimsToBeOffice({ role, filed }) && !rootsSignThemselves;
  const mayGrant = role === 'root' ? isAdmin && !isOfficeItself : !isAdmin || rootsSignThemselves;
  if (!mayGrant) return [];
  if (filing === 'revoked') return ['reinstate'];
  return isInDate ? ['renew', 'narrow'] : ['renew'];
}

/** A revocation that is final stays in the list, also once a later attribute has taken its place. */
function isReplaced(context: Context, held: IssuerAttribute, siblings: readonly IssuerAttribute[]): boolean {
  const { filing, role, grantor, filed } = held;
  if (filing !== 'revoked' || !filed || !capabilitiesOf(context.network).revocationIsFinal) return false;
  return siblings
    .slice(siblings.indexOf(held) + 1)
    .some(
      (later) =>
        later.role === role &&
        [grantor, held.tao].includes(later.grantor) &&
        later.filed !== undefined &&
        covers(later.filed.scope, filed.scope),
    );
}

/** `siblings` are all of its holder's attributes, oldest first. */
export function actionsFor(
  context: Context,
  access: WriteAccess,
  held: IssuerAttribute,
  siblings: readonly IssuerAttribute[],
): Actions {
  if (!mayChange(access, held) || isReplaced(context, held, siblings)) return [];
  const granting = grantingActions(context, access, held);
  return held.filing === 'revoked' ? granting : [...granting, 'revoke'];
}

/** One holder's attributes, each in the state that the verifier gives it. */
export function describeAttributes(
  context: Context,
  judge: Judge,
  access: WriteAccess | undefined,
  attributes: readonly IssuerAttribute[],
): Promise<JudgedAccreditation[]> {
  return mapFew(attributes, async (held) => {
    const { did, attributeId, role, filed, tao } = held;
    const { verdict, state, reason } = await judge.attribute(did, attributeId);
    const terms = {
      scope: filed?.scope ?? [],
      expires: filed?.expires,
      accreditor: named(context, filed?.issuer ?? tao),
    };
    const actions = access ? actionsFor(context, access, held, attributes) : [];
    return { did, attributeId, role, state, ...terms, actions, verdict, reason: reason || undefined };
  });
}
