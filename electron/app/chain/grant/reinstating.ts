import { capabilitiesOf } from '@shared/capabilities';
import type { NamedDid } from '@shared/chain';
import { dayOf, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Context } from '../../context';
import { endOf, warrantsFor, type Authority } from '../authority';
import type { Holding } from '../holdings';
import { describeRevocation } from './past-revocations';
import type { Wish } from './read-wish';
import { earlier, type Grant } from './resolve-grant';

/** The attribute to reopen, unless the registry needs a new one. */
export const reopened = ({ network }: Context, revoked: Holding): Holding | undefined =>
  capabilitiesOf(network).revocationIsFinal ? undefined : revoked;

/** Reinstating gives back the term that was revoked. A longer one has to be asked for. */
export function withFormerTerm(
  context: Context,
  authority: Authority,
  who: NamedDid,
  revoked: Holding,
  wish: Wish,
): Wish {
  const former = revoked.filed?.expires;
  if (wish.expires || !former) return wish;
  if (endOf(former) > context.now().getTime())
    return { ...wish, expires: earlier(former, warrantsFor(authority, wish.role)[0].expires) };
  throw new TrustdeskError(
    'INVALID_INPUT',
    `The term of ${nameOf(who)} ended on ${dayOf(former)}, so reinstating it needs a new expiry.`,
    { remedy: 'Give its last day with --expires.' },
  );
}

/** For a grant that undoes a revocation, in the `same` attribute or in a new one. */
export function undoingWarnings(context: Context, who: NamedDid, revoked: Holding, grant: Grant, same?: Holding) {
  const undoing = `${describeRevocation(context, who, revoked)} This undoes that.`;
  if (!same) {
    const below = revoked.role === 'ti' ? '' : ', and the accreditations that it granted have to be renewed';
    return [
      undoing,
      `${nameOf(who)} gets a new attribute. What it signed under the revoked one stays invalid and has to be signed again${below}.`,
    ];
  }
  const warnings = [
    undoing,
    'Once it is accepted, everything that was signed under this accreditation is valid again, also what was signed while it was revoked.',
  ];
  if (dayOf(same.filed?.expires ?? '9999') <= dayOf(grant.expires)) return warnings;
  return [
    ...warnings,
    `${nameOf(who)} could file its old credential again, which lasts longer. To enforce the earlier end, use \`trustdesk accredit --reinstate\` instead.`,
  ];
}
