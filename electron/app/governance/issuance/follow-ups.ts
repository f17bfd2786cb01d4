import { sealTo } from '@app/gateway/issuance/mailbox';
import { answerRequest, listedRequest, requestStore } from '@app/gateway/issuance/stores';
import type { Context } from '@app/workspace/context';
import { describeTerms } from '@shared/chain-words';
import { readTerms } from '../accreditations/read-terms';
import { isRevoked } from './revoked-since';

/**
 * An organisation asks twice, for onboarding and then for its accreditation, and the administrator decides once.
 * The accreditation goes to the DID once it signs with a registered key, or under the offer that onboarded it.
 */
export async function passOnFollowUps(context: Context, applicant: string): Promise<void> {
  const requests = await requestStore(context);
  const theirs = (await requests.of(applicant)).map((row) => ({ ...listedRequest(context, row), row }));
  for (const { id, row, offerId } of theirs) {
    const terms = readTerms(row.follow_up ?? '');
    if (!terms?.role) continue;
    const heir = theirs.find(
      (request) =>
        request.state === 'waiting' &&
        request.kind.role === terms.role &&
        (request.offerId ? request.offerId === offerId : request.basis === 'registry'),
    );
    if (!heir) continue;
    const answer = { answer: await sealTo(heir.mailbox, terms.token), granted: describeTerms(terms) };
    if ((await isRevoked(context, terms.token)) || (await answerRequest(context, heir.row, answer)))
      await requests.dropFollowUp(id);
  }
}
