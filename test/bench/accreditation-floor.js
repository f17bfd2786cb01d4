// Imports each key once and checks each ES256 signature, with a thread for each file, and does nothing else.
// A line of a file is a public JWK, a space and a token.
import { createPublicKey, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

if (isMainThread) {
  for (const file of process.argv.slice(2)) new Worker(new URL(import.meta.url), { workerData: file });
} else {
  const bytes = readFileSync(workerData);
  const keys = new Map();
  for (let start = 0, end; (end = bytes.indexOf('\n', start)) > 0; start = end + 1) {
    const [space, dot] = [bytes.indexOf(' ', start), bytes.lastIndexOf('.', end)];
    const jwk = bytes.toString('latin1', start, space);
    if (!keys.has(jwk)) keys.set(jwk, createPublicKey({ key: JSON.parse(jwk), format: 'jwk' }));
    const signature = Buffer.from(bytes.toString('latin1', dot + 1, end), 'base64url');
    if (!verify('sha256', bytes.subarray(space + 1, dot), { key: keys.get(jwk), dsaEncoding: 'ieee-p1363' }, signature))
      throw new Error('A signature is bad.');
  }
}
