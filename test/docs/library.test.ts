import * as ebsi from '@cef-ebsi/verifiable-presentation';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import * as library from '@library/verify';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { ebsiOptions } from '../support/ebsi-options';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { textOf } from './pages';

let sandbox: TestSandbox;
let chain: Awaited<ReturnType<typeof diplomaIssuer>>;

beforeAll(async () => {
  sandbox = await startSandbox();
  chain = await diplomaIssuer(sandbox, { revoked: [1] });
});

/** Whatever network an example names, it gets the sandbox. */
async function createVerifier(options: object) {
  const verifier = await library.createVerifier({ ...options, network: sandbox.baseUrl });
  onTestFinished(() => verifier.close());
  return verifier;
}

const MODULES = { 'trustdesk/verify': { ...library, createVerifier }, '@cef-ebsi/verifiable-presentation': ebsi };

const examplesOf = (page: string) =>
  [...textOf(`docs/reference/${page}`).matchAll(/^```js\n([^]*?)^```/gm)].map(([, code = '']) => code);

/** Runs an example with the variables that it takes for granted, and gives the value of `result` at its end. */
function run(code = '', variables: object, result = ''): Promise<any> {
  const scope = { MODULES, rootDid: chain.root.did, audience: AUDIENCE, ...variables };
  const body = code.replace(/^import (.*) from (.*);$/gm, 'const $1 = MODULES[$2];');
  return new Function(...Object.keys(scope), `return (async () => {${body}return ${result}})()`)(
    ...Object.values(scope),
  );
}

it("verifies what the library's examples create", async () => {
  const [verifying, creating, ...others] = examplesOf('library.md');
  expect(others).toEqual([]);
  const [{ organisation: issuer, attributeId }, holder] = [await sandbox.accredit(chain.tao), await sandbox.register()];
  const draft = { issuer, holder, attributeId, schemaId: SCHEMA_IDS.diploma, statusEntry: undefined };
  const token = await run(creating, { ...draft, verifier: await createVerifier({}), nonce: 'once' }, 'presentation');
  expect(await run(verifying, { token, nonce: 'once' }, 'report')).toMatchObject({ verdict: 'valid' });
});

it("admits and refuses the same before and after the move from EBSI's libraries", async () => {
  const examples = examplesOf('moving.md');
  expect(examples).toHaveLength(2);
  for (const example of examples) {
    for (const index of [0, 1]) {
      const [admit, refuse] = [vi.fn(), vi.fn()];
      await run(example, { token: await chain.presentation(index), ebsiOptions: ebsiOptions(sandbox), admit, refuse });
      expect([admit.mock.calls.length, refuse.mock.calls.length]).toEqual(index === 0 ? [1, 0] : [0, 1]);
    }
  }
});
