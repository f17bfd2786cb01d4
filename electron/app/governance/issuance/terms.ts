import type { OfferTerms } from '@app/gateway/issuance/records';
import type { Context, Task } from '@app/workspace/context';
import type { WrittenTerms } from '@shared/api/issuance';
import { TrustdeskError } from '@shared/errors/index';
import { readClaimsFile } from '../credentials/claims/read-claims';
import { checkedHolder, issuingProposal, outlivingWarning, unknownClaimsWarning } from '../credentials/issue';
import { planIssuing } from '../credentials/plan-issuing';
import type { Holder } from '../credentials/sign-credentials';

export async function readWrittenTerms(context: Context, written: WrittenTerms): Promise<OfferTerms> {
  const { role, types, schema, jurisdictions, name } = written;
  const { period, ...read } = await readClaimsFile(context, written.claims);
  const claims = read.claims as OfferTerms['claims'];
  const expires = written.expires ?? period.expires;
  if (period.validFrom && !(Date.parse(period.validFrom) <= context.now().getTime())) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      'The claims give a later start, and this is valid once it is collected.',
      { remedy: 'Take the start out of the claims, or issue it directly with `trustdesk issue`.' },
    );
  }
  const fields = written.fields.filter(([, text]) => text !== '');
  // A limit or a claim that was asked for must not be dropped in silence.
  if (role && Object.keys(claims).length + fields.length > 0)
    throw new TrustdeskError('INVALID_INPUT', 'An accreditation takes no claims.');
  if (!role && jurisdictions.length > 0)
    throw new TrustdeskError('INVALID_INPUT', 'A jurisdiction belongs to an accreditation. Give a role too.');
  return { role, types, schema, jurisdictions, expires, name, claims, fields };
}

/** One ordinary credential, planned as the console plans any. It signs and stores nothing. */
export async function credentialProposal(
  context: Context,
  as: string,
  terms: OfferTerms,
  who: Pick<Holder, 'id' | 'did' | 'name'>,
  task: Task,
) {
  const { types, schema, expires } = terms;
  const plan = await planIssuing(context, { as, types, schema, expires, status: 'auto' }, 1, task);
  const holder = checkedHolder(plan, who, structuredClone(terms.claims), terms.fields);
  const warnings = unknownClaimsWarning(plan, Object.keys(holder.claims));
  return {
    plan,
    warnings: [...outlivingWarning(plan, [holder]), ...warnings],
    proposal: issuingProposal(context, plan, [holder], warnings),
  };
}
