import { hasCode, TrustdeskError } from '@shared/errors/index';
import { serviceUrl, type Service } from '@shared/network';
import { isObject, parseJson } from '@trust/json';
import { rpcParameters } from '../contracts/codec';
import { methodName, type Contract, type ContractMethod } from '../contracts/contract';
import { detailOf, unexpectedStatus, unusableReply } from '../http-errors';
import type { RestClient } from '../rest';
import { readUnsigned, type SignedTransaction, type UnsignedTransaction } from '../transaction';
import type { Bearer, Writer, WriteRequest } from './writer';

const TOKEN_ATTEMPTS = 3;
// A registry fetches a proxy's test address before it answers, and waits 15 seconds for it.
const TIMEOUT_MS = 30_000;
/** What a registry says, whatever the parameters were, when its own call to the ledger fails. */
const LEDGER_FAILED = /^Could not build transaction/i;

/** A registry's JSON-RPC route, which builds transactions and forwards signed ones. */
export class LegacyWriter implements Writer {
  readonly #spellingThatWorked = new Map<ContractMethod, number>();

  constructor(private readonly rest: RestClient) {}

  async prepare(request: WriteRequest, bearer: Bearer, signal: AbortSignal): Promise<UnsignedTransaction> {
    const { method, args, from } = request;
    const { service } = request.contract;
    const spellings = rpcParameters(method, args);
    const first = this.#spellingThatWorked.get(method) ?? 0;
    let refusal: unknown;
    for (let tried = 0; tried < spellings.length; tried++) {
      const index = (first + tried) % spellings.length;
      try {
        const result = await this.#call(service, methodName(method), { from, ...spellings[index] }, bearer, signal);
        const unsigned = readUnsigned(result);
        if (!unsigned) throw unusableReply(this.rest.titleOf(service));
        this.#spellingThatWorked.set(method, index);
        return unsigned;
      } catch (error) {
        if (!hasCode(error, 'REQUEST_REFUSED')) throw error;
        refusal ??= error;
      }
    }
    throw refusal;
  }

  async send({ service }: Contract, signed: SignedTransaction, bearer: Bearer, signal: AbortSignal): Promise<void> {
    await this.#call(service, 'sendSignedTransaction', signed, bearer, signal);
  }

  async #call(service: Service, method: string, params: object, bearer: Bearer, signal: AbortSignal): Promise<unknown> {
    const title = this.rest.titleOf(service);
    let token: string | undefined;
    for (let attempt = 1; ; attempt++) {
      const access = await bearer(token);
      token = access.token;
      const reply = await this.rest.http.request({
        url: `${serviceUrl({ ...this.rest.network, baseUrl: access.node }, service)}/jsonrpc`,
        method: 'POST',
        headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
        body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params: [params] }),
        timeoutMs: TIMEOUT_MS,
        signal,
      });
      if (reply.status === 401 && attempt < TOKEN_ATTEMPTS) continue;
      const safeReply = { ...reply, body: reply.body.replaceAll(token, '[token]') };
      if (reply.status === 401 || reply.status === 403) {
        throw new TrustdeskError('ACCESS_REFUSED', `${title} refused the access token: ${detailOf(safeReply)}`);
      }
      if (reply.status !== 200 && reply.status !== 400) throw unexpectedStatus(title, safeReply);
      const envelope = parseJson(reply.body);
      if (!isObject(envelope)) throw unusableReply(title);
      if (reply.status === 200 && !envelope.error) return envelope.result;
      const said = detailOf(safeReply);
      if (LEDGER_FAILED.test(said))
        throw new TrustdeskError('NETWORK_UNAVAILABLE', `${title} could not reach its ledger: ${said}`);
      throw new TrustdeskError('REQUEST_REFUSED', `${title} refused ${method}: ${said}`);
    }
  }
}
