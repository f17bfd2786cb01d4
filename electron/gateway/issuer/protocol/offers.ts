import { offerCodes, type Offered } from '@app/gateway/issuance/sessions';
import { listedOffer, offerStore } from '@app/gateway/issuance/stores';
import type { Context } from '@app/workspace/context';

/** The offer that a code stands for, for as long as it can be taken up. */
export async function openOffer(context: Context, code: string): Promise<Offered | undefined> {
  const offer = await offerCodes.peek(context, code);
  const row = offer && (await (await offerStore(context)).find(offer.id));
  return row && listedOffer(context, row).state === 'open' ? offer : undefined;
}
