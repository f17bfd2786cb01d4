// Verifies the first tokens of a file one after another, as a server that calls the library would.
import '../support/loopback-only.js';
import { readFileSync } from 'node:fs';
import { createVerifier } from 'trustdesk/verify';

const [network, file, count, audience] = process.argv.slice(2);
const verifier = await createVerifier({ network });
for (const token of readFileSync(file, 'utf8').split('\n', Number(count))) {
  const { verdict, summary } = await verifier.verify(token, { audience });
  console.log(JSON.stringify({ verdict, summary }));
}
await verifier.close();
