import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import type { JudgedAccreditation, NamedDid } from '@shared/chain';
import { describeTerms, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Filing } from '@trust/chain/filed-body';
import { normaliseAttributeId } from '@trust/references';
import type { IssuerAttribute } from './issuer-attributes';
import { actionsFor, assertNoneInDoubt, mayChange, type WriteAccess } from './write-access';

export type Action = JudgedAccreditation['actions'][number];

const FILINGS: Record<Filing, string> = {
  invited: 'has not been accepted yet',
  filed: 'has not ended',
  revoked: 'is revoked already',
};

export const termsOf = ({ role, filed }: IssuerAttribute): string => describeTerms({ scope: [], ...filed, role });

function explainNone(
  context: Context,
  access: WriteAccess,
  who: NamedDid,
  held: IssuerAttribute[],
  action: Action,
): TrustdeskError {
  const { actor } = access;
  const ours = held.findLast((attribute) => mayChange(access, attribute));
  const other = held.at(-1);
  if (!other) return new TrustdeskError('NO_SUCH_ACCREDITATION', `${nameOf(who)} holds no such accreditation.`);
  if (ours) {
    const how = ours.filing === 'filed' && !ours.isInDate ? 'has expired' : FILINGS[ours.filing];
    const state = `The accreditation of ${nameOf(who)} ${how}`;
    return new TrustdeskError('NO_SUCH_ACCREDITATION', `${state}, and ${actor.name} has nothing to ${action}.`, {
      remedy:
        action === 'reinstate' && ours.filing === 'revoked'
          ? 'Accredit it anew, as a reinstatement (`trustdesk accredit --reinstate`).'
          : undefined,
    });
  }
  const entitled = [...new Set([other.tao, other.rootTao])].filter((did) => did !== actor.did);
  const why = access.usableAttributes.length === 0 ? 'it holds no live accreditation as a TAO' : 'it did not grant it';
  return new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `${actor.name} may not ${action} the accreditation of ${nameOf(who)}: ${why}.`,
    {
      remedy: `Ask ${entitled.map((did) => nameOf(named(context, did))).join(' or ') || 'the Support Office'} to do it.`,
    },
  );
}

/** All of them, unless an attribute is named. */
export function attributesNamed(attributes: readonly IssuerAttribute[], attribute?: string): IssuerAttribute[] {
  const wanted = attribute && normaliseAttributeId(attribute);
  return attributes.filter(({ attributeId, revisionId }) => !wanted || [attributeId, revisionId].includes(wanted));
}

/** Those of an organisation's attributes that an action applies to. Throws, and says why, if there is none. */
export function chooseAttributes(
  context: Context,
  access: WriteAccess,
  who: NamedDid & { attributes: IssuerAttribute[] },
  action: Action,
  attribute?: string,
): [IssuerAttribute, ...IssuerAttribute[]] {
  const held = attributesNamed(who.attributes, attribute);
  if (action === 'revoke') assertNoneInDoubt(access, held);
  const [first, ...others] = held.filter((one) => actionsFor(context, access, one, who.attributes).includes(action));
  if (!first) assertNoneInDoubt(access, held);
  if (!first) throw explainNone(context, access, who, held, action);
  if (action !== 'revoke' && others.length > 0) {
    const list = [first, ...others]
      .slice(0, 20)
      .map((issuerAttribute) => `${issuerAttribute.attributeId}  ${termsOf(issuerAttribute)}`);
    throw new TrustdeskError(
      'ACCREDITATION_AMBIGUOUS',
      [`${nameOf(who)} has several to ${action}:`, ...list].join('\n'),
    );
  }
  return [first, ...others];
}

/** For an attribute that an ending leaves alone. */
export function keptWarning(context: Context, name: string, kept: IssuerAttribute): string {
  const what = kept.filing === 'invited' ? 'an invitation' : 'an accreditation';
  return `${name} keeps ${what} from ${nameOf(named(context, kept.tao))}: ${termsOf(kept)}.`;
}
