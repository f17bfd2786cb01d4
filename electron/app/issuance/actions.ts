import type { Context } from '../context';
import type { Action } from '../jobs/proposal';
import { deliver } from './answer';
import { claimRequest } from './office/approve';
import { endDealingsOfJob } from './office/end-dealings';
import { makeOffer } from './office/make-offer';
import { officeAt } from './office/office';
import type { Terms } from './records';
import { askIssuer } from './wallet/ask';

export const actions: Record<string, Action> = {
  'issuance.offer': makeOffer,
  'issuance.claim': claimRequest,
  'issuance.deliver': deliver,
  async 'issuance.instruct'(context: Context, { gateway, ...order }: { id: string; terms: Terms; gateway?: string }) {
    await (await officeAt(context, gateway)).ask('attest', order);
  },
  'issuance.endDealings': endDealingsOfJob,
  'issuance.ask': askIssuer,
};
