import type { GatewayConfig } from '@app/gateway/config/load';
import type { Presence } from '@app/gateway/issuance/records';
import { offerCodes, type Offered } from '@app/gateway/issuance/sessions';
import { listedOffer, offerStore, requestStore } from '@app/gateway/issuance/stores';
import type { GatewayKey } from '@app/gateway/keys';
import type { Context } from '@app/workspace/context';
import type { Identity } from '@shared/identity';

export const PRESENCE_SECONDS = 15;
/** For how long an offer or a request is listed after it has expired. */
const KEEP_MS = 30 * 24 * 3600 * 1000;

export type IssuerEvent = 'offered' | 'unsolicited' | 'collected' | 'failed';

/** One running credential issuer, with its authorisation server. */
export interface Issuer {
  context: Context;
  settings: GatewayConfig['issuer'];
  /** The only identity that it signs as. */
  identity?: Identity;
  readonly url: string;
  readonly authUrl: string;
  /** Signs requests for ID tokens and presentations. It is no key of any DID. */
  key: GatewayKey;
  /** The requests that this process is signing. None of these promises rejects. */
  signing: Map<string, Promise<void>>;
  report(event: IssuerEvent, problem?: string): void;
}

export async function announce({ context, url, identity }: Issuer, isRunning: boolean): Promise<void> {
  const until = isRunning ? context.now().getTime() + 3 * PRESENCE_SECONDS * 1000 : 0;
  const presence: Presence = {
    version: 1,
    url,
    identity: identity && { did: identity.did, name: identity.name },
    until,
  };
  await (await offerStore(context)).announce(JSON.stringify(presence));
}

export async function purge(context: Context): Promise<void> {
  const before = context.now().getTime() - KEEP_MS;
  await (await offerStore(context)).purge(before);
  await (await requestStore(context)).purge(before);
}

/** The offer that a code stands for, for as long as it can be taken up. */
export async function openOffer(context: Context, code: string): Promise<Offered | undefined> {
  const offer = await offerCodes.peek(context, code);
  const row = offer && (await (await offerStore(context)).find(offer.id));
  return row && listedOffer(context, row).state === 'open' ? offer : undefined;
}
