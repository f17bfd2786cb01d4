import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Authorisation } from '@ebsi/authorisation';
import { Ledger } from '@ebsi/ledger';
import { EbsiReader } from '@ebsi/reader';
import { LegacyWriter } from '@ebsi/writing/legacy-writer';
import { HttpClient } from '@net/http-client';
import { CURRENT_VERSIONS } from '@shared/network';
import { refusal } from '../support/refusal';
import { startSandbox } from '../support/sandbox';
import { listen, stubServer } from '../support/stub-server';
import { Workspace } from '../support/workspace';
import { selfSignedCertificate } from './certificate';

const DID = 'did:ebsi:zYcXJpGw4oxsrGXc5WdR3UA';
const { signal } = new AbortController();

function readerOf(baseUrl: string, env = {}) {
  const http = new HttpClient(baseUrl, { env });
  onTestFinished(() => http.close());
  return new EbsiReader({ baseUrl, versions: CURRENT_VERSIONS }, http);
}

describe('a read', () => {
  it('tells "absent" from "no answer"', async () => {
    const absent = { status: 404, body: { title: 'Issuer Not Found', detail: `Issuer ${DID} not found` } };
    const replies = [
      ...[absent, absent, { body: { items: [], total: 0, pageSize: 50 } }, absent],
      { status: 404, body: { title: 'Not Found', detail: '' } },
      { status: 404, body: '<html>nginx</html>' },
      undefined,
      { body: { title: 'Bad Request', status: 400 } },
      { body: { did: 'did:ebsi:zOther', hasAttributes: true } },
      { status: 302, headers: { location: '/elsewhere' } },
    ];
    const reader = readerOf((await stubServer(() => replies.shift())).url);
    expect(await reader.issuer(DID)).toBeUndefined();
    while (replies.length > 0) await expect(reader.issuer(DID)).rejects.toMatchObject({ kind: 'unavailable' });
  });

  it('backs off, and then gives the last status and detail', async () => {
    const server = await stubServer(() => ({ status: 503, body: { detail: 'Down for maintenance' } }));
    await expect(readerOf(server.url).issuer(DID)).rejects.toMatchObject(
      refusal('NETWORK_UNAVAILABLE', /Trusted Issuers Registry v5 .*503.*Down for maintenance/),
    );
    expect(server.requests.length).toBeGreaterThan(1);
    expect(server.requests.length).toBeLessThan(9);
  });

  it('waits as long as Retry-After asks', async () => {
    const times: number[] = [];
    const { url } = await stubServer(() =>
      times.push(Date.now()) === 1
        ? { status: 429, headers: { 'retry-after': '1' } }
        : { body: { did: DID, hasAttributes: true } },
    );
    await readerOf(url).issuer(DID);
    expect(times[1]! - times[0]!).toBeGreaterThan(950);
  });

  it('gives up on a server that never answers, or that sends too much', async () => {
    const silent = await stubServer(() => new Promise(() => undefined));
    await expect(readerOf(silent.url, { TRUSTDESK_HTTP_TIMEOUT: '3' }).issuer(DID)).rejects.toMatchObject(
      refusal('NETWORK_UNAVAILABLE', 'in time'),
    );
    const wordy = await stubServer(() => ({ body: ' '.repeat(9_000_000) }));
    await expect(readerOf(wordy.url).issuer(DID)).rejects.toMatchObject(refusal('REPLY_UNUSABLE', 'limit'));
  });

  it('stops at the last page, although `next` never ends', async () => {
    const ids = Array.from({ length: 100 }, (_, index) => index.toString(16).padStart(64, '0'));
    const server = await stubServer(({ url }) => {
      const page = Number(/after]=(\d+)/.exec(url)?.[1]);
      const items = ids.slice((page - 1) * 50, page * 50).map((id) => ({ id }));
      return { body: { items, total: 100, pageSize: 50, links: { next: url } } };
    });
    expect(await readerOf(server.url).attributeIds(DID)).toEqual(ids);
    expect(server.requests).toHaveLength(2);
  });

  it("keeps a token's identifiers inside their path segment", async () => {
    const server = await stubServer(() => undefined);
    await readerOf(server.url)
      .issuer('../../x?y#z')
      .catch(() => undefined);
    await expect(readerOf(server.url).throughProxy(DID, '0x1', '/../../x')).rejects.toMatchObject(
      refusal('REPLY_UNUSABLE', 'path'),
    );
    expect(server.requests).toEqual(['GET /trusted-issuers-registry/v5/issuers/..%2F..%2Fx%3Fy%23z']);
  });
});

describe('the schemas and the policies of a sandbox', () => {
  it('are listed and read', async () => {
    const reader = readerOf((await startSandbox()).baseUrl);
    const [id = ''] = await reader.schemaIds();
    expect(await reader.schema(id)).toHaveProperty('$schema');
    expect(await reader.policiesOf(`0x${'42'.repeat(20)}`)).toEqual([]);
  });
});

describe('a receipt', () => {
  const hash = `0x${'ab'.repeat(32)}`;
  const receiptFrom = async (result: unknown) =>
    new Ledger(readerOf((await stubServer(() => ({ body: { result } }))).url)).receipt(hash);

  it.each(['0x0', '0', false])('with the status %j is a failure', async (status) => {
    expect(await receiptFrom({ transactionHash: hash, blockNumber: '0x2a', status })).toMatchObject({
      succeeded: false,
      block: 42,
    });
  });

  it('counts only if it has a status and is for the hash that was asked', async () => {
    expect(await receiptFrom(null)).toBeUndefined();
    await expect(receiptFrom({ transactionHash: hash, blockNumber: '0x1' })).rejects.toThrow();
    await expect(receiptFrom({ transactionHash: '0x11', blockNumber: '0x1', status: '0x1' })).rejects.toThrow();
  });
});

describe('access tokens', () => {
  const definition = { id: 'tir_invite_presentation', input_descriptors: [{ id: 'tir_invite_credential' }] };

  it('are not asked for with a presentation that is addressed to another network', async () => {
    const { url } = await stubServer(() => ({ body: { issuer: 'https://other.example/authorisation/v4' } }));
    const present = () => Promise.reject(new Error('Nothing may be signed.'));
    await expect(new Authorisation(readerOf(url)).token('tir_write', present, signal)).rejects.toMatchObject(
      refusal('REPLY_UNUSABLE', 'https://other.example'),
    );
  });

  it('are obtained from a server that looks for the credential where those of 2023 did', async () => {
    const presented: string[] = [];
    const server = await stubServer(({ url, headers }, body) => {
      if (url.includes('openid-configuration')) return { body: { issuer: `http://${headers.host}/authorisation/v4` } };
      if (url.includes('presentation-definitions')) return { body: definition };
      const form = new URLSearchParams(body);
      presented.push(form.get('vp_token')!);
      return form.get('presentation_submission')!.includes('"$.verifiableCredential[0]"')
        ? { body: { access_token: 'a'.repeat(20), expires_in: 7200 } }
        : {
            status: 400,
            body: { error: 'invalid_request', error_description: 'Invalid Presentation Submission: path' },
          };
    });
    const authorisation = new Authorisation(readerOf(server.url));
    const token = () => authorisation.token('tir_invite', async () => `vp${presented.length}`, signal);
    expect(await token()).toEqual({ token: 'a'.repeat(20), lifeSeconds: 7200 });
    await token();
    expect(presented).toEqual(['vp0', 'vp1', 'vp2']);
  });

  it('stay out of the error when a server echoes them', async () => {
    const { url } = await stubServer(({ headers }) => ({
      status: 400,
      body: { error: { message: `Bad ${headers.authorization}` } },
    }));
    const sending = new LegacyWriter(readerOf(url)).send(
      { service: 'issuersRegistry' } as never,
      {} as never,
      async () => ({ node: url, token: 'opaque-secret' }),
      signal,
    );
    await expect(sending).rejects.toMatchObject(
      refusal('REQUEST_REFUSED', 'sendSignedTransaction: Bad Bearer [token]'),
    );
  });
});

describe('a private network', () => {
  async function secureRegistry() {
    const { cert, key } = await selfSignedCertificate(['localhost', 'registry.test']);
    const authority = new Workspace().path('authority.pem');
    writeFileSync(authority, cert);
    const reply = JSON.stringify({ did: DID, hasAttributes: true });
    return {
      authority,
      port: await listen(createSecureServer({ cert, key }, (_request, response) => response.end(reply))),
    };
  }

  it('is refused until its authority is named, and the remedy says how', async () => {
    const { authority, port } = await secureRegistry();
    const url = `https://localhost:${port}`;
    await expect(readerOf(url).issuer(DID)).rejects.toMatchObject({
      code: 'NETWORK_UNAVAILABLE',
      remedy: expect.stringContaining('NODE_EXTRA_CA_CERTS'),
    });
    await expect(readerOf(url, { SSL_CERT_FILE: `${authority}.gone` }).issuer(DID)).rejects.toMatchObject(
      refusal('NETWORK_UNAVAILABLE', /SSL_CERT_FILE .*\.gone/),
    );
    for (const variable of ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE']) {
      expect(await readerOf(url, { [variable]: authority }).issuer(DID)).toMatchObject({ hasAttributes: true });
    }
  });

  it('is reached through the proxy in HTTPS_PROXY, with its password', async () => {
    const { authority, port } = await secureRegistry();
    const tunnels: unknown[] = [];
    // Whatever name it is asked for, this proxy leads to the test's own server.
    const proxy = createServer().on('connect', async (request, client) => {
      tunnels.push([request.url, request.headers['proxy-authorization']]);
      const upstream = connect(port, '127.0.0.1');
      await once(upstream, 'connect');
      for (const socket of [client, upstream]) socket.on('error', () => undefined);
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    const env = { HTTPS_PROXY: `http://user:secret@127.0.0.1:${await listen(proxy)}`, NODE_EXTRA_CA_CERTS: authority };
    expect(await readerOf('https://registry.test', env).issuer(DID)).toMatchObject({ hasAttributes: true });
    expect(tunnels).toEqual([['registry.test:443', `Basic ${btoa('user:secret')}`]]);
  });
});
