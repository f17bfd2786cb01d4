import type { Context } from '@app/workspace/context';
import { capabilitiesOf } from '@shared/capabilities';
import type { NamedDid } from '@shared/chain';
import { dayOf, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { accreditationsFor, type Authority } from '../accreditations/authority';
import type { GrantRequest } from '../accreditations/grant-request';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { endOf } from '../accreditations/read-terms';
import { describeRevocation } from './past-revocations';
import { earlier } from './resolve-grant';

/**
 * The attribute to reopen, if the registry allows it. A shorter term needs a new one: the old body could be filed again.
 * So does a compromise, or what the thief signed would be valid too.
 */
export async function reopened(
  { network }: Context,
  { judge }: Authority,
  revoked: IssuerAttribute,
  { expires }: GrantRequest,
): Promise<IssuerAttribute | undefined> {
  const isShorter = expires !== undefined && dayOf(expires) < dayOf(revoked.filed?.expires ?? '9999');
  if (isShorter || capabilitiesOf(network).revocationIsFinal) return undefined;
  const { ending, gap } = await judge.ending(revoked.did, revoked.attributeId);
  if (gap !== undefined) throw new TrustdeskError('CHAIN_UNAVAILABLE', `How it ended cannot be read. ${gap}`);
  return ending?.kind === 'compromised' ? undefined : revoked;
}

/** Reinstating gives back the term that was revoked. A longer one has to be asked for. */
export function withFormerTerm(
  context: Context,
  authority: Authority,
  who: NamedDid,
  revoked: IssuerAttribute,
  wanted: GrantRequest,
): GrantRequest {
  const former = revoked.filed?.expires;
  if (wanted.expires || !former) return wanted;
  if (endOf(former) > context.now().getTime())
    return { ...wanted, expires: earlier(former, accreditationsFor(authority, wanted.role)[0].expires) };
  throw new TrustdeskError(
    'INVALID_INPUT',
    `The term of ${nameOf(who)} ended on ${dayOf(former)}, so reinstating it needs a new expiry.`,
    { remedy: 'Give its last day with --expires.' },
  );
}

/** For a grant that undoes a revocation, in the `same` attribute or in a new one. */
export function undoingWarnings(context: Context, who: NamedDid, revoked: IssuerAttribute, same?: IssuerAttribute) {
  const undoing = `${describeRevocation(context, who, revoked)} This undoes that.`;
  if (!same) {
    const below = revoked.role === 'ti' ? '' : ', and the accreditations that it granted have to be renewed';
    return [
      undoing,
      `${nameOf(who)} gets a new attribute. What it signed under the revoked one stays invalid and has to be signed again${below}.`,
    ];
  }
  return [
    undoing,
    'Once it is accepted, everything that was signed under this accreditation is valid again, also what was signed while it was revoked.',
  ];
}
