import { freshVerifier } from '@app/gateway/issuance/messages';
import { madeOffers } from '@app/gateway/issuance/stores';
import type { Context, Handlers } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { issuanceApi } from '@shared/api/issuance';
import { proposeApproval } from './office/approve';
import { checkAgain } from './office/check-again';
import { describeOffer, describeRequest } from './office/describe';
import { linksOf, proposeOffer } from './office/make-offer';
import { managedOffice } from './office/office';
import { endOvertaken } from './office/overtaken';
import { advance } from './wallet/advance';
import {
  alone,
  applications,
  secretsOf,
  describeApplication,
  mayHoldCredentials,
  requireApplication,
} from './wallet/applications';
import { askableBy, proposeApplication } from './wallet/apply';
import { readLink } from './wallet/read-link';

async function describeObtained(context: Context, token: string) {
  const report = await (await freshVerifier(context)).verify(token, { now: context.now() });
  const name = report.types.at(-1)?.replace(/\W/g, '').slice(0, 60) || 'credential';
  return { token, report, file: await fileExchange(context).offer(`${name}.jwt`, `${token}\n`) };
}

export const handlers: Handlers<typeof issuanceApi> = {
  async 'issuance.service'(context) {
    const office = await managedOffice(context);
    const { url, identity, running = false } = (await office.ask('presence', {})) ?? {};
    return { url, identity, running, remote: office.gateway !== undefined };
  },

  'issuance.offer': proposeOffer,
  'issuance.links': (context, { id }) => linksOf(context, id),
  async 'issuance.offers'(context, paging) {
    const { ask, gateway } = await managedOffice(context);
    const first = await ask('offers', paging);
    const { items, total } = (await endOvertaken(context, first.items, gateway)) ? await ask('offers', paging) : first;
    return { items: items.map((offer) => describeOffer(context, offer)), total };
  },
  async 'issuance.withdraw'(context, { id }) {
    const offer = await (await managedOffice(context)).ask('withdrawOffer', { id });
    madeOffers(context).remove(offer.id);
    return describeOffer(context, offer);
  },

  async 'issuance.requests'(context, selection) {
    const { ask, gateway } = await managedOffice(context);
    const first = await ask('requests', selection);
    const { items, total } = (await endOvertaken(context, first.items, gateway))
      ? await ask('requests', selection)
      : first;
    return { items: items.map((request) => describeRequest(context, request)), total };
  },
  async 'issuance.request'(context, { id }) {
    const { ask, gateway } = await managedOffice(context);
    const first = await ask('request', { id });
    const { request, rivals } = (await endOvertaken(context, [first.request], gateway))
      ? await ask('request', { id })
      : first;
    // What was true when it was decided need not be true now: an onboarded DID is registered, for one.
    if (request.state !== 'waiting') return { ...describeRequest(context, request), checks: [] };
    const { checks, fingerprint, offer } = await checkAgain(context, request, { gateway, rivals, mayContact: false });
    return { ...describeRequest(context, request), checks, fingerprint, offered: offer?.what };
  },
  'issuance.approve': proposeApproval,
  'issuance.decline': async (context, input) =>
    describeRequest(context, await (await managedOffice(context)).ask('decline', input)),

  async 'issuance.inspect'(context, { link, dialect, as }, task) {
    const read = await readLink(context, link, dialect);
    const askable = as ? await askableBy(context, read, await requireIdentity(context, as, task)) : read;
    const { code: _code, server: _server, entries: _entries, ...offer } = askable;
    return offer;
  },
  'issuance.apply': proposeApplication,
  'issuance.advance': (context, { id }, task) => advance(context, id, task),
  'issuance.applications'(context, { offset, limit }) {
    const { items, total } = applications(context).page(offset, limit);
    return { items: items.map((application) => describeApplication(context, application)), total };
  },
  async 'issuance.obtained'(context, { id }) {
    const application = requireApplication(context, id);
    if (!mayHoldCredentials(application)) return [];
    const { credentials } = await secretsOf(context, application);
    return Promise.all(credentials.map((token) => describeObtained(context, token)));
  },
  'issuance.forget': (context, { id }, task) =>
    alone(context, task, async () => applications(context).remove(requireApplication(context, id).id)),
};
