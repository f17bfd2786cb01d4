import { randomUUID } from 'node:crypto';
import { Interface } from 'ethers';
import type { Service } from '@shared/network';
import { signJws } from '@trust/jws/sign';
import type { JwsSigner } from '@trust/signer';
import type { Organisation, TestSandbox } from '../support/sandbox';
import { clientOf, now, walletOf } from './client';

export interface CoreTokenRequest {
  /** A self-attestation unless given. */
  credential?: string;
  header?: object;
  claims?: object;
  form?: Record<string, string>;
}

export const selfAttestation = (signer: JwsSigner) =>
  signJws(signer, {
    iss: signer.did,
    vc: {
      '@context': ['https://www.w3.org/2018/credentials/v1'],
      type: ['VerifiableCredential', 'SelfAttestation'],
      issuer: signer.did,
      credentialSubject: { id: signer.did },
    },
  });

/** Speaks Core to a node of the sandbox with fetch and ethers alone. It learns each contract from the node's `/abi`. */
export function coreClientOf(sandbox: TestSandbox) {
  const client = clientOf(sandbox);
  const auth = sandbox.url('authorisation');

  async function askToken({ es256k }: Organisation, scope: string, request: CoreTokenRequest = {}, headers = {}) {
    const { credential = await selfAttestation(es256k), header, claims, form } = request;
    const query = await client.read('authorisation', `/dcql-queries?scope=openid ${scope}`);
    if (query.error) return query;
    const vp = { type: ['VerifiablePresentation'], holder: es256k.did, verifiableCredential: [credential] };
    const payload = { iss: es256k.did, aud: auth, nonce: randomUUID(), iat: now(), exp: now() + 60, vp, ...claims };
    const presentation = await signJws(es256k, payload, { ...header });
    const body = new URLSearchParams({
      grant_type: 'vp_token',
      scope: `openid ${scope}`,
      vp_token: JSON.stringify({ [query.dcql_query.credentials[0].id]: [presentation] }),
      ...form,
    });
    return (await client.request(`${auth}/token`, { method: 'POST', body, headers })).body;
  }

  async function contractOf(service: Service) {
    const { contractAddress, abi } = await client.read(service, '/abi');
    return { to: contractAddress as string, abi: new Interface(abi) };
  }

  /** Writes to one registry with one key and one token. Each outcome is `ok`, a custom error, or the node's refusal. */
  async function as(organisation: Organisation, service: Service, scope: string, request?: CoreTokenRequest) {
    const { access_token: token, error_description: refusal } = await askToken(organisation, scope, request);
    if (!token) throw new Error(refusal);
    const { to, abi } = await contractOf(service);
    const wallet = walletOf(organisation);
    const errorIn = (data: string) => abi.parseError(data)?.name ?? data;

    async function sign(method: string, args: unknown[], fields = {}) {
      const nonce = Number((await client.ledger('eth_getTransactionCount', wallet.address, 'pending')).result);
      const chainId = Number((await client.ledger('eth_chainId')).result);
      const data = abi.encodeFunctionData(method, args);
      return wallet.signTransaction({ type: 0, to, data, nonce, chainId, gasLimit: 1e6, gasPrice: 0, ...fields });
    }
    async function send(raw: string, bearer: string | undefined = token): Promise<string> {
      const call = { jsonrpc: '2.0', id: 1, method: 'eth_sendRawTransaction', params: [raw] };
      const { result, error } = (await client.post(sandbox.url('ledger'), call, bearer)).body;
      if (error) return error.message;
      const { result: receipt } = await client.ledger('eth_getTransactionReceipt', result);
      return receipt.status === '0x1' ? 'ok' : errorIn(receipt.revertReason);
    }
    async function rehearse(method: string, ...args: unknown[]): Promise<string> {
      const data = abi.encodeFunctionData(method, args);
      const { error } = await client.ledger('eth_call', { from: wallet.address, to, data }, 'latest');
      return error ? errorIn(error.data) : 'ok';
    }
    const write = async (method: string, ...args: unknown[]) => send(await sign(method, args));
    return { token, address: wallet.address, to, sign, send, rehearse, write };
  }

  return { ...client, askToken, contractOf, as };
}

export type CoreClient = ReturnType<typeof coreClientOf>;
