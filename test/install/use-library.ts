// A program of someone who has installed Trustdesk. It prints the verdict, and the code that was loaded for it.
import { readFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { createVerifier, type Verdict } from 'trustdesk/verify';

const [network = '', file = '', audience] = process.argv.slice(2);
const verifier = await createVerifier({ network });
const verdict: Verdict = (await verifier.verify(readFileSync(file, 'utf8'), { audience })).verdict;
// @ts-expect-error The types are real ones, so a misspelt option does not compile.
await verifier.verify('', { aud: audience }).catch(() => undefined);
await verifier.close();

const loaded: string[] = [];
const session = new Session();
session.connect();
session.on('Debugger.scriptParsed', ({ params }) => loaded.push(params.url));
session.post('Debugger.enable');
console.log(JSON.stringify({ verdict, loaded }));
