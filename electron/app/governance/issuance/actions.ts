import type { OfferTerms } from '@app/gateway/issuance/records';
import type { Context } from '@app/workspace/context';
import type { Action } from '@app/workspace/steps';
import { deliver } from './office/answer';
import { claimRequest } from './office/approve';
import { makeOffer } from './office/make-offer';
import { officeAt } from './office/office';
import { endDealingsOfJob } from './office/overtaken';
import { askIssuer } from './wallet/ask';

export const actions: Record<string, Action> = {
  'issuance.offer': makeOffer,
  'issuance.claim': claimRequest,
  'issuance.deliver': deliver,
  async 'issuance.instruct'(
    context: Context,
    { gateway, ...order }: { id: string; terms: OfferTerms; gateway?: string },
  ) {
    await (await officeAt(context, gateway)).ask('attest', order);
  },
  'issuance.endDealings': endDealingsOfJob,
  'issuance.ask': askIssuer,
};
