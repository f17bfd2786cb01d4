import type { HeldAccreditation, NamedDid } from '@shared/chain';
import { describeTerms, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { normaliseAttributeId } from '@trust/references';
import type { Context } from '../context';
import type { Holding } from './holdings';
import { named } from './names';
import { assertNoneInDoubt, describeHolding, mayChange, type Standing } from './revoke/standing';

type Action = HeldAccreditation['actions'][number];

const STATES: Record<Holding['state'], string> = {
  invited: 'has not been accepted yet',
  active: 'is in force',
  expired: 'has expired',
  revoked: 'is revoked already',
};

export const termsOf = ({ role, filed }: Holding): string => describeTerms({ scope: [], ...filed, role });

function explainNone(
  context: Context,
  standing: Standing,
  who: NamedDid,
  held: Holding[],
  action: Action,
): TrustdeskError {
  const { actor } = standing;
  const ours = held.findLast((holding) => mayChange(standing, holding));
  const other = held.at(-1);
  if (!other) return new TrustdeskError('NO_SUCH_ACCREDITATION', `${nameOf(who)} holds no such accreditation.`);
  if (ours) {
    const state = `The accreditation of ${nameOf(who)} ${STATES[ours.state]}`;
    return new TrustdeskError('NO_SUCH_ACCREDITATION', `${state}, and ${actor.name} has nothing to ${action}.`, {
      remedy: action === 'reinstate' && ours.state === 'revoked' ? 'Use `trustdesk accredit --reinstate`.' : undefined,
    });
  }
  const entitled = [...new Set([other.tao, other.rootTao])].filter((did) => did !== actor.did);
  const why = standing.footholds.length === 0 ? 'it holds no live accreditation as a TAO' : 'it did not grant it';
  return new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `${actor.name} may not ${action} the accreditation of ${nameOf(who)}: ${why}.`,
    {
      remedy: `Ask ${entitled.map((did) => nameOf(named(context, did))).join(' or ') || 'the Support Office'} to do it.`,
    },
  );
}

/** All of them, unless an attribute is named. */
export function holdingsNamed(holdings: readonly Holding[], attribute?: string): Holding[] {
  const wanted = attribute && normaliseAttributeId(attribute);
  return holdings.filter(({ attributeId, revisionId }) => !wanted || [attributeId, revisionId].includes(wanted));
}

/** Those of an organisation's attributes that an action applies to. Throws, and says why, if there is none. */
export function chooseHoldings(
  context: Context,
  standing: Standing,
  who: NamedDid & { holdings: Holding[] },
  action: Action,
  attribute?: string,
): [Holding, ...Holding[]] {
  const held = holdingsNamed(who.holdings, attribute);
  if (action === 'revoke') assertNoneInDoubt(standing, held);
  const [first, ...others] = held.filter((holding) =>
    describeHolding(context, standing, holding, who.holdings).actions.includes(action),
  );
  if (!first) assertNoneInDoubt(standing, held);
  if (!first) throw explainNone(context, standing, who, held, action);
  if (action !== 'revoke' && others.length > 0) {
    const list = [first, ...others].slice(0, 20).map((holding) => `${holding.attributeId}  ${termsOf(holding)}`);
    throw new TrustdeskError(
      'ACCREDITATION_AMBIGUOUS',
      [`${nameOf(who)} has several to ${action}:`, ...list].join('\n'),
    );
  }
  return [first, ...others];
}
