import { readTerms } from '../chain/read-terms';
import type { Context } from '../context';
import { sealTo } from './mailbox';
import { listedRequest, requestStore } from './stores';

/**
 * An organisation asks twice, for onboarding and then for its accreditation, and the administrator decides once.
 * The accreditation goes to the DID once it signs with a registered key, or under the offer that onboarded it.
 */
export async function passOnFollowUps(context: Context, applicant: string): Promise<void> {
  const requests = await requestStore(context);
  const theirs = (await requests.of(applicant)).map((row) => ({
    ...listedRequest(context, row),
    token: row.follow_up,
  }));
  for (const { id, token, offerId } of theirs) {
    const role = token && readTerms(token)?.role;
    if (!token || !role) continue;
    const heir = theirs.find(
      (request) =>
        request.state === 'waiting' &&
        request.kind.role === role &&
        (request.offerId ? request.offerId === offerId : request.basis === 'registry'),
    );
    if (heir && (await requests.answer(heir.id, await sealTo(heir.mailbox, token)))) await requests.dropFollowUp(id);
  }
}
