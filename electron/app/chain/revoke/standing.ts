import { capabilitiesOf } from '@shared/capabilities';
import type { HeldAccreditation } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import type { Task } from '@shared/progress';
import type { Actor } from '@shared/review';
import type { Context } from '../../context';
import { writeStep, type Step } from '../../jobs/proposal';
import { covers } from '../grant/scope';
import { mirroredHoldings, readHoldings, type Holding } from '../holdings';
import { named } from '../names';
import { holdsAdminPolicy } from '../judge';

/** What the registry's contract lets an identity change. Unlike a verifier, it looks at no credential and no date. */
export interface Standing {
  actor: Actor;
  /** Its own attributes that it can act under. */
  footholds: Holding[];
  isAdmin: boolean;
  /** Why it is not known whether it is one, though it looks like the Support Office. */
  doubt?: string;
}

type Actions = HeldAccreditation['actions'];
type Governed = Pick<Holding, 'did' | 'attributeId' | 'tao' | 'rootTao' | 'parentAttributeId'>;

export async function openStanding(
  context: Context,
  identity: Identity,
  task: Task,
  offline = false,
): Promise<Standing> {
  const { did, name, method } = identity;
  if (method !== 'ebsi') return { actor: { did, name }, footholds: [], isAdmin: false };
  const holdings = offline ? mirroredHoldings(context, did) : await readHoldings(context, did, task);
  const admin = await holdsAdminPolicy(context, identity, offline);
  const footholds = holdings.filter(({ issuerType }) => issuerType === 'TAO' || issuerType === 'RootTAO');
  const mayBeOffice = footholds.some(({ role, filed }) => role === 'root' && filed?.issuer === did);
  const doubt = mayBeOffice && typeof admin === 'object' ? admin.doubt : undefined;
  return { actor: { did, name }, footholds, isAdmin: admin === true, doubt };
}

/** What the policies registry did not tell must not quietly leave an accreditation out. */
export function assertNoneInDoubt(standing: Standing, holdings: readonly Holding[]): void {
  if (!standing.doubt || holdings.every((held) => held.state === 'revoked' || mayChange(standing, held))) return;
  throw new TrustdeskError(
    'CHAIN_UNAVAILABLE',
    `Whether ${standing.actor.name} may change the accreditations of other chains cannot be told. ${standing.doubt}`,
    { remedy: 'Try again, or name one of its own chain with --attribute. Nothing was signed.' },
  );
}

export function mayChange({ actor, footholds, isAdmin }: Standing, { tao, rootTao }: Governed): boolean {
  return footholds.length > 0 && (isAdmin || tao === actor.did || rootTao === actor.did);
}

/** The attribute to cite. The contract copies `rootTao` from it, and that root should keep its say. */
function citedFor(footholds: readonly Holding[], target: Governed): Pick<Holding, 'did' | 'attributeId'> | undefined {
  const { did, tao, rootTao, parentAttributeId } = target;
  const inChain = footholds.filter((held) => held.rootTao === rootTao);
  const own = inChain.find(({ attributeId }) => attributeId === parentAttributeId) ?? inChain.at(-1);
  if (own || parentAttributeId === undefined || footholds.length === 0) return own ?? footholds[0];
  // Where parents are recorded an attribute cannot change its root, so the Support Office cites the target's own chain.
  return did === rootTao && /^0+$/.test(parentAttributeId) ? target : { did: tao, attributeId: parentAttributeId };
}

/** The identity's own attributes go last, so that it keeps one to act under for as long as it needs it. */
export function revokeSteps(context: Context, standing: Standing, targets: readonly Governed[]): Step[] {
  const { actor } = standing;
  const isOwn = ({ did }: Governed): number => Number(did === actor.did);
  let { footholds } = standing;
  const isFoothold = (target: Governed): number =>
    Number(standing.footholds.some(({ attributeId }) => attributeId === target.attributeId));
  return targets
    .toSorted((a, b) => isOwn(a) + isFoothold(a) - isOwn(b) - isFoothold(b))
    .map((target) => {
      const under = citedFor(footholds, target);
      if (!under) {
        throw new TrustdeskError('GRANT_NOT_PERMITTED', `${actor.name} holds no live TAO accreditation to act under.`, {
          remedy: 'Ask the RootTAO to revoke it.',
        });
      }
      footholds = footholds.filter(({ attributeId }) => attributeId !== target.attributeId);
      const title = `Revoke attribute ${target.attributeId.slice(0, 8)} of ${nameOf(named(context, target.did))}`;
      const parent = { did: under.did, attributeId: under.attributeId };
      return writeStep(title, actor, {
        kind: 'revokeAttribute',
        did: target.did,
        attributeId: target.attributeId,
        parent,
      });
    });
}

/** The Support Office may revoke anything, but grants only to roots. A root renews itself only where roots sign so. */
function grantingActions(
  context: Context,
  { actor, isAdmin }: Standing,
  { did, role, state, filed }: Holding,
): Actions {
  const { rootsSignThemselves } = capabilitiesOf(context.network);
  const isOwnRoot = role === 'root' && did === actor.did;
  if (!filed) return [];
  if (isOwnRoot && rootsSignThemselves) return state === 'revoked' ? [] : ['renew'];
  const isOfficeItself = role === 'root' && filed.issuer === did && !rootsSignThemselves;
  const mayGrant = role === 'root' ? isAdmin && !isOfficeItself : !isAdmin || rootsSignThemselves;
  if (!mayGrant) return [];
  if (state === 'revoked') return ['reinstate'];
  return state === 'active' ? ['renew', 'narrow'] : ['renew'];
}

/** A revocation that is final stays in the list, also once a later attribute has taken its place. */
function isReplaced(context: Context, holding: Holding, siblings: readonly Holding[]): boolean {
  const { state, role, grantor, filed } = holding;
  if (state !== 'revoked' || !filed || !capabilitiesOf(context.network).revocationIsFinal) return false;
  return siblings
    .slice(siblings.indexOf(holding) + 1)
    .some(
      (later) =>
        later.role === role &&
        [grantor, holding.tao].includes(later.grantor) &&
        later.filed !== undefined &&
        covers(later.filed.scope, filed.scope),
    );
}

/** `siblings` are all of its holder's attributes, oldest first. */
export function describeHolding(
  context: Context,
  standing: Standing | undefined,
  holding: Holding,
  siblings: readonly Holding[] = [],
): HeldAccreditation {
  const { did, attributeId, role, state, filed } = holding;
  const actions: Actions = [];
  if (standing && mayChange(standing, holding) && !isReplaced(context, holding, siblings)) {
    actions.push(...grantingActions(context, standing, holding));
    if (state !== 'revoked') actions.push('revoke');
  }
  const accreditor = named(context, filed?.issuer ?? holding.tao);
  return { did, attributeId, role, state, scope: filed?.scope ?? [], expires: filed?.expires, accreditor, actions };
}
