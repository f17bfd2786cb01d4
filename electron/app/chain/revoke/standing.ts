import type { HeldAccreditation } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';
import type { Task } from '@shared/progress';
import type { Actor } from '@shared/review';
import type { Context } from '../../context';
import type { Step } from '../../jobs/proposal';
import { mirroredHoldings, readHoldings, type Holding } from '../holdings';
import { named } from '../names';
import { setTypeStep } from '../registry-calls';
import { openJudge } from '../judge';

const ADMIN_POLICY = 'TIR:setAttributeMetadata';

/** What the registry's contract lets an identity change. Unlike a verifier, it looks at no credential and no date. */
export interface Standing {
  actor: Actor;
  /** Its own attributes that it can act under. */
  footholds: Holding[];
  isAdmin: boolean;
}

type Governed = Pick<Holding, 'did' | 'attributeId' | 'tao' | 'rootTao'>;

export async function openStanding(
  context: Context,
  identity: Identity,
  task: Task,
  offline = false,
): Promise<Standing> {
  const { did, name, method } = identity;
  if (method !== 'ebsi') return { actor: { did, name }, footholds: [], isAdmin: false };
  const holdings = offline ? mirroredHoldings(context, did) : await readHoldings(context, did, task);
  const address = activeKey(identity, 'control')?.address;
  const policies = address ? await (await openJudge(context, { offline })).evidence.policies(address) : undefined;
  return {
    actor: { did, name },
    footholds: holdings.filter(({ issuerType }) => issuerType === 'TAO' || issuerType === 'RootTAO'),
    isAdmin: policies?.state === 'found' && policies.value.includes(ADMIN_POLICY),
  };
}

export function mayChange({ actor, footholds, isAdmin }: Standing, { tao, rootTao }: Governed): boolean {
  return footholds.length > 0 && (isAdmin || tao === actor.did || rootTao === actor.did);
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
      // The contract copies `rootTao` from the attribute that we act under, and that root should keep its say.
      const under = footholds.find(({ rootTao }) => rootTao === target.rootTao) ?? footholds[0];
      if (!under) {
        throw new TrustdeskError('GRANT_NOT_PERMITTED', `${actor.name} holds no live TAO accreditation to act under.`, {
          remedy: 'Ask the RootTAO to revoke it.',
        });
      }
      footholds = footholds.filter(({ attributeId }) => attributeId !== target.attributeId);
      const title = `Revoke attribute ${target.attributeId.slice(0, 8)} of ${nameOf(named(context, target.did))}`;
      return setTypeStep(title, actor, under.attributeId, target, 'Revoked');
    });
}

export function describeHolding(context: Context, standing: Standing, holding: Holding): HeldAccreditation {
  const { did, attributeId, role, state, filed } = holding;
  const actions: HeldAccreditation['actions'] = [];
  if (mayChange(standing, holding)) {
    // The Support Office may revoke anything, but grants only to roots; and a root cannot renew itself.
    const mayGrant =
      filed !== undefined && standing.isAdmin === (role === 'root') && filed.issuer !== (role === 'root' ? did : '');
    if (mayGrant && state === 'revoked') actions.push('reinstate');
    if (mayGrant && state !== 'revoked') actions.push('renew');
    if (mayGrant && state === 'active') actions.push('narrow');
    if (state !== 'revoked') actions.push('revoke');
  }
  const accreditor = named(context, filed?.issuer ?? holding.tao);
  return { did, attributeId, role, state, scope: filed?.scope ?? [], expires: filed?.expires, accreditor, actions };
}
