import { randomUUID } from 'node:crypto';
import { AbiCoder, Transaction, Wallet } from 'ethers';
import type { Service } from '@shared/network';
import { createPresentation, type PresentationDraft } from '@trust/create/presentation';
import type { JwsSigner } from '@trust/signer';
import { inDays, type Organisation, type TestSandbox } from '../support/sandbox';

export const now = () => Math.floor(Date.now() / 1000);
export const hex = (text: string | Uint8Array) => `0x${Buffer.from(text).toString('hex')}`;
export const walletOf = ({ secp256k1 }: Pick<Organisation, 'secp256k1'>) => new Wallet(hex(secp256k1.secret));

export interface TokenRequest extends Partial<PresentationDraft> {
  form?: Record<string, string>;
  nestedPath?: string;
}

/** Speaks to the sandbox with fetch and ethers alone, so that Trustdesk's own client cannot hide a fault. */
export function clientOf(sandbox: TestSandbox) {
  async function request(url: string, init?: RequestInit) {
    const response = await fetch(url, init);
    const text = await response.text();
    const body: any = /^[[{]/.test(text) ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body };
  }

  const get = (service: Service, path: string, headers = {}) => request(sandbox.url(service) + path, { headers });
  const read = async (service: Service, path: string) => (await get(service, path)).body;
  const post = (url: string, body: unknown, token?: string) =>
    request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify(body),
    });
  const rpc = (service: Service, token: string | undefined, method: string, params: object) =>
    post(`${sandbox.url(service)}/jsonrpc`, { jsonrpc: '2.0', id: 1, method, params: [params] }, token);
  const ledgerUrl = sandbox.url('ledger') + (sandbox.versions.ledger === 'core' ? '' : '/blockchains/besu');
  const ledger = async (method: string, ...params: unknown[]) =>
    (await post(ledgerUrl, { jsonrpc: '2.0', id: 1, method, params })).body;

  async function askToken(signer: JwsSigner, scope: string, { form, nestedPath, ...draft }: TokenRequest = {}) {
    const audience = sandbox.url('authorisation');
    const { credentials = [] } = draft;
    const id = `${scope}_credential`;
    const nested = { id, format: 'jwt_vc', path: nestedPath ?? '$.vp.verifiableCredential[0]' };
    const descriptors = credentials.length > 0 ? [{ id, format: 'jwt_vp', path: '$', path_nested: nested }] : [];
    const times = { issuedAt: new Date(), expiresAt: inDays(1 / 720) };
    const body = new URLSearchParams({
      grant_type: 'vp_token',
      scope: `openid ${scope}`,
      vp_token: await createPresentation(signer, { credentials, audience, nonce: randomUUID(), ...times, ...draft }),
      presentation_submission: JSON.stringify({
        id: '1',
        definition_id: `${scope}_presentation`,
        descriptor_map: descriptors,
      }),
      ...form,
    });
    return (await request(`${audience}/token`, { method: 'POST', body })).body;
  }

  async function token(...args: Parameters<typeof askToken>): Promise<string> {
    const reply = await askToken(...args);
    if (!reply.access_token) throw new Error(reply.error_description);
    return reply.access_token;
  }

  async function submissionOf(wallet: Wallet, unsignedTransaction: Record<string, string>) {
    const { nonce, chainId } = unsignedTransaction;
    const fields = { ...unsignedTransaction, from: undefined, type: 0, nonce: Number(nonce), chainId: Number(chainId) };
    const signedRawTransaction = await wallet.signTransaction(fields);
    const { r, s, networkV } = Transaction.from(signedRawTransaction).signature!;
    return { protocol: 'eth', unsignedTransaction, r, s, v: `0x${networkV!.toString(16)}`, signedRawTransaction };
  }

  /** `ok`, the revert's reason (a custom error's selector), or the API's refusal. */
  async function outcomeOf(hash: string): Promise<string> {
    const { result: receipt } = await ledger('eth_getTransactionReceipt', hash);
    if (!receipt) return 'pending';
    if (receipt.status === '0x1') return 'ok';
    const reason: string = receipt.revertReason;
    if (!reason.startsWith('0x08c379a0')) return reason.slice(0, 10);
    return AbiCoder.defaultAbiCoder().decode(['string'], `0x${reason.slice(10)}`)[0];
  }

  /** Writes to one registry with one key and one token. */
  function writer(service: Service, wallet: Wallet, bearer: string) {
    const build = async (method: string, params: object) =>
      (await rpc(service, bearer, method, { from: wallet.address, ...params })).body;
    const send = async (unsigned: Record<string, string>) =>
      (await rpc(service, bearer, 'sendSignedTransaction', await submissionOf(wallet, unsigned))).body;
    async function write(method: string, params: object): Promise<string> {
      const built = await build(method, params);
      const sent = built.result ? await send(built.result) : built;
      return sent.result ? outcomeOf(sent.result) : (sent.error?.message ?? sent.detail);
    }
    return { build, send, write };
  }

  const as = async (organisation: Organisation, service: Service, scope: string, options?: TokenRequest) =>
    writer(service, walletOf(organisation), await token(organisation, scope, options));

  return { request, get, read, post, rpc, ledger, askToken, token, submissionOf, outcomeOf, writer, as };
}

export type Client = ReturnType<typeof clientOf>;
