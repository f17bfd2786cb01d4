// Verifies a file of presentations with EBSI's own libraries: official-verify.js BASE_URL FILE COUNT single|chain [AT_ONCE]
import '../support/loopback-only.js';
import { readFileSync } from 'node:fs';
import { verifyCredentialJwt } from '@cef-ebsi/verifiable-credential';
import { verifyPresentationJwt } from '@cef-ebsi/verifiable-presentation';
import { decodeJwt } from 'jose';
import pLimit from 'p-limit';

const [base, file, count, depth, atOnce = '8'] = process.argv.slice(2);
const options = {
  ebsiAuthority: new URL(base).host,
  trustedHostnames: ['127.0.0.1'],
  ebsiEnvConfig: {
    didRegistry: `${base}/did-registry/v5/identifiers`,
    trustedIssuersRegistry: `${base}/trusted-issuers-registry/v5/issuers`,
    trustedPoliciesRegistry: `${base}/trusted-policies-registry/v3/users`,
  },
  validAt: Math.floor(Date.now() / 1000),
  validateAccreditationWithoutTermsOfUse: true,
};

async function verifyAccreditationsAbove(credential) {
  const cited = [decodeJwt(credential).vc.termsOfUse ?? []].flat()[0];
  const { attribute } = await (await fetch(cited.id)).json();
  await verifyCredentialJwt(attribute.body, options);
  if (attribute.issuerType !== 'RootTAO') await verifyAccreditationsAbove(attribute.body);
}

async function verdictOf(token) {
  try {
    const presentation = await verifyPresentationJwt(token, 'https://employer.example', options);
    if (depth === 'chain') for (const held of presentation.verifiableCredential) await verifyAccreditationsAbove(held);
    return { verdict: 'valid' };
  } catch (error) {
    return { verdict: 'invalid', summary: error.message };
  }
}

const tokens = readFileSync(file, 'utf8').trim().split('\n').slice(0, Number(count));
for (const verdict of await pLimit(Number(atOnce)).map(tokens, verdictOf)) console.log(JSON.stringify(verdict));
