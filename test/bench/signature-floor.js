// Imports each holder's key and checks both ES256 signatures, on every core, and does nothing else.
// signature-floor.js FILE [[DID, JWK]...] prints the seconds that this took, decoding left out.
import { createPublicKey, verify } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { base58 } from '@scure/base';
import { decodeJwt } from 'jose';

const MULTICODEC_BYTES = 3;

function signedParts(token) {
  const end = token.lastIndexOf('.');
  return [Buffer.from(token.slice(0, end)), Buffer.from(token.slice(end + 1), 'base64url')];
}

function check([data, signature], key) {
  if (!verify('sha256', data, { key, dsaEncoding: 'ieee-p1363' }, signature)) throw new Error('A signature is bad.');
}

if (isMainThread) {
  const [file, issuerJwks] = process.argv.slice(2);
  const cores = availableParallelism();
  const workers = Array.from(
    { length: cores },
    (_, share) => new Worker(new URL(import.meta.url), { workerData: { file, issuerJwks, share, cores } }),
  );
  const allAnswer = () => Promise.all(workers.map((worker) => once(worker, 'message')));
  await allAnswer();
  const start = performance.now();
  for (const worker of workers) worker.postMessage('start');
  await allAnswer();
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000 }));
} else {
  const { file, issuerJwks, share, cores } = workerData;
  const tokens = readFileSync(file, 'utf8').trim().split('\n');
  const keys = new Map(JSON.parse(issuerJwks).map(([did, key]) => [did, createPublicKey({ key, format: 'jwk' })]));
  const work = tokens
    .filter((_, index) => index % cores === share)
    .map((token) => {
      const { iss, vp } = decodeJwt(token);
      const jwk = JSON.parse(Buffer.from(base58.decode(iss.slice('did:key:z'.length)).subarray(MULTICODEC_BYTES)));
      const [held] = vp.verifiableCredential;
      const issuerKey = keys.get(decodeJwt(held).iss);
      return { jwk, issuerKey, presentation: signedParts(token), credential: signedParts(held) };
    });

  parentPort.postMessage('ready');
  await once(parentPort, 'message');
  for (const { jwk, issuerKey, presentation, credential } of work) {
    check(presentation, createPublicKey({ key: jwk, format: 'jwk' }));
    check(credential, issuerKey);
  }
  parentPort.postMessage('done');
}
