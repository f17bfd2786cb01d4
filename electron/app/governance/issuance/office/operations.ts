import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { endDealings } from '@app/gateway/issuance/dealings';
import { PIN_DIGITS } from '@app/gateway/issuance/offer-links';
import { ListedOffer, ListedRequest, OfferRecord, OfferTerms, Presence } from '@app/gateway/issuance/records';
import { offerCodes } from '@app/gateway/issuance/sessions';
import { answerRequest, listedOffer, listedRequest, offerStore, requestStore } from '@app/gateway/issuance/stores';
import { runProposal } from '@app/signing/jobs/approve';
import { unwatchedTask, type Context } from '@app/workspace/context';
import { ShortId } from '@shared/api/issuance';
import { Paging } from '@shared/api/operation';
import { theOnly, TrustdeskError } from '@shared/errors/index';
import { passOnFollowUps } from '../follow-ups';
import { answerProposal } from './answer';
import { previewCredential } from './preview';

/** Long enough for a job's transactions. If the job stops, another console may take over after this. */
const CONSOLE_CLAIM_MS = 120_000;

const ById = z.object({ id: ShortId });
const pageOf = <Item extends z.ZodType>(item: Item) => z.object({ items: z.array(item), total: z.int() });
/** Without steps: a gateway elsewhere must not add any to a console's job. */
const Preview = z.object({
  changes: z.array(z.object({ subject: z.string(), after: z.string().optional() })),
  warnings: z.array(z.string()),
});

function define<Input extends z.ZodType, Output extends z.ZodType>(
  input: Input,
  output: Output,
  run: (context: Context, input: z.output<Input>) => Promise<z.output<Output>>,
) {
  return { input, output, run };
}

async function findRequest(context: Context, id: string): Promise<ListedRequest> {
  const rows = await (await requestStore(context)).startingWith(id);
  return listedRequest(context, theOnly(rows, 'REQUEST_UNKNOWN', 'request', id));
}

export function closed({ state }: Pick<ListedRequest, 'state'>): TrustdeskError {
  if (state === 'signing' || state === 'waiting')
    return new TrustdeskError('REQUEST_CLOSED', 'The request is being signed.', {
      remedy: 'Look again in two minutes.',
    });
  const why = {
    ready: 'has been approved',
    collected: 'has been approved',
    declined: 'was declined',
    expired: 'has expired',
  };
  return new TrustdeskError('REQUEST_CLOSED', `The request ${why[state]}.`);
}

async function presence(context: Context) {
  const announced = await (await offerStore(context)).announced();
  if (!announced) return null;
  const found = JSON.parse(announced) as Presence;
  return { ...found, running: found.until > context.now().getTime() };
}

/** The management API can have the gateway's own identity attest, and never govern. */
async function attestingIdentity(context: Context, { role }: Pick<OfferTerms, 'role'>): Promise<string> {
  const did = (await presence(context))?.identity?.did;
  if (did && !role) return did;
  throw new TrustdeskError('GRANT_NOT_PERMITTED', "The gateway's own identity issues only ordinary credentials.", {
    remedy: 'Name an identity of this workspace with --as.',
  });
}

/** What a console asks of a gateway: through the database that they share, or through the management API. */
export const operations = {
  presence: define(z.object({}), Presence.extend({ running: z.boolean() }).nullable(), presence),

  addOffer: define(
    z.object({ offer: OfferRecord, terms: OfferTerms }),
    z.object({ code: z.base64url(), pin: z.string().max(20).optional() }),
    async (context, { offer, terms }) => {
      const [created, expires] = [Date.parse(offer.createdAt), Date.parse(offer.expiresAt)];
      const pin = offer.flow === 'code' ? undefined : String(randomInt(10 ** PIN_DIGITS)).padStart(PIN_DIGITS, '0');
      const row = { id: offer.id, kinds: JSON.stringify(offer.kinds), document: JSON.stringify(offer) };
      await (await offerStore(context)).add({ ...row, created_at: created, expires_at: expires });
      const seconds = (expires - context.now().getTime()) / 1000;
      return { code: await offerCodes.issue(context, { ...offer, terms, pin }, seconds), pin };
    },
  ),
  offers: define(z.object(Paging), pageOf(ListedOffer), async (context, { offset, limit }) => {
    const { rows, total } = await (await offerStore(context)).page(offset, limit);
    return { items: rows.map((row) => listedOffer(context, row)), total };
  }),
  withdrawOffer: define(ById, ListedOffer, async (context, { id }) => {
    const offers = await offerStore(context);
    const row = theOnly(await offers.startingWith(id), 'OFFER_UNKNOWN', 'offer', id);
    await offers.withdraw(row.id);
    return listedOffer(context, { ...row, state: 'withdrawn' });
  }),

  requests: define(
    z.object({ waiting: z.boolean(), ...Paging }),
    pageOf(ListedRequest),
    async (context, { waiting, offset, limit }) => {
      const requests = await requestStore(context);
      const rows = await requests.page(waiting, offset, limit);
      return { items: rows.map((row) => listedRequest(context, row)), total: await requests.count(waiting) };
    },
  ),
  request: define(ById, z.object({ request: ListedRequest, rivals: z.int() }), async (context, { id }) => {
    const request = await findRequest(context, id);
    const theirs = (await (await requestStore(context)).of(request.applicant)).map((row) =>
      listedRequest(context, row),
    );
    const isRival = ({ key, client }: ListedRequest) =>
      key && (key.x !== request.key?.x || client?.id !== request.client?.id);
    return { request, rivals: request.key ? theirs.filter(isRival).length : 0 };
  }),
  claim: define(z.object({ id: z.uuid(), owner: z.uuid() }), z.null(), async (context, { id, owner }) => {
    if (await (await requestStore(context)).claim(id, owner, CONSOLE_CLAIM_MS)) return null;
    throw closed(await findRequest(context, id));
  }),
  answer: define(
    z.object({ id: z.uuid(), answer: z.string(), granted: z.string().optional(), followUp: z.string().optional() }),
    z.null(),
    async (context, { id, ...answer }) => {
      const row = await (await requestStore(context)).find(id);
      if (row) await answerRequest(context, row, answer);
      const request = await findRequest(context, id);
      if (request.state !== 'ready' && request.state !== 'collected') throw closed(request);
      if (answer.followUp) await passOnFollowUps(context, request.applicant);
      return null;
    },
  ),
  decline: define(
    ById.extend({ reason: z.string().max(500).optional() }),
    ListedRequest,
    async (context, { id, reason }) => {
      const request = await findRequest(context, id);
      // An OAuth error's description is one line of text.
      const note = reason?.replace(/[\s\p{Cc}]+/gu, ' ').trim() || undefined;
      if (await (await requestStore(context)).decline(request.id, note))
        return { ...request, state: 'declined' as const, note };
      throw closed(await findRequest(context, request.id));
    },
  ),

  endDealings: define(z.object({ dids: z.array(z.string()), until: z.iso.datetime() }), z.null(), endDealings),

  /** What the gateway's own identity would sign on these terms. */
  preview: define(
    z.object({ terms: OfferTerms, holder: z.string().optional() }),
    Preview,
    async (context, { terms, holder }) => {
      return previewCredential(context, await attestingIdentity(context, terms), terms, holder, unwatchedTask());
    },
  ),
  attest: define(z.object({ id: z.uuid(), terms: OfferTerms }), z.null(), async (context, { id, terms }) => {
    const request = await findRequest(context, id);
    if (request.state === 'ready' || request.state === 'collected') return null;
    if (request.state === 'declined' || request.state === 'expired') throw closed(request);
    const as = await attestingIdentity(context, request.kind);
    const proposal = await answerProposal(context, { request, as, terms }, unwatchedTask());
    await runProposal(context, { ...proposal, reason: 'Approved through the management API.' });
    return null;
  }),
};

export type Operation = keyof typeof operations;

export const isOperation = (name: string): name is Operation => Object.hasOwn(operations, name);
