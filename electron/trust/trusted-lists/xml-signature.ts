import { Buffer } from 'node:buffer';
import { constants, createHash, verify } from 'node:crypto';
import { SignedXml, type HashAlgorithm, type SignatureAlgorithm } from 'xml-crypto';
import { keyOf, readCertificate, type Certificate } from '../certificates/certificate';
import { shown } from '../checks/findings';
import { LIMITS } from '../limits';
import { sha256 } from '../sha256';
import { ALTERED, UNSIGNED, type ListSignature } from './list';
import { allAt, textsAt } from './xml';

const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const SIGNED_PROPERTIES = 'http://uri.etsi.org/01903#SignedProperties';

// The library's own tables have SHA-1, and lack ECDSA and SHA-384.
const DIGESTS = new Map([
  ['http://www.w3.org/2001/04/xmlenc#sha256', 'sha256'],
  [`${MORE}sha384`, 'sha384'],
  ['http://www.w3.org/2001/04/xmlenc#sha512', 'sha512'],
]);
const METHODS = new Map<string, { hash: string; options: object }>(
  [...DIGESTS.values()].flatMap((hash) => [
    [`${MORE}rsa-${hash}`, { hash, options: {} }],
    [`${MORE}ecdsa-${hash}`, { hash, options: { dsaEncoding: 'ieee-p1363' } }],
    [
      `http://www.w3.org/2007/05/xmldsig-more#${hash}-rsa-MGF1`,
      { hash, options: { padding: constants.RSA_PKCS1_PSS_PADDING } },
    ],
  ]),
);

const HASH_ALGORITHMS = Object.fromEntries(
  [...DIGESTS].map(([name, hash]) => [
    name,
    class implements HashAlgorithm {
      getAlgorithmName = () => name;
      getHash = (xml: string) => createHash(hash).update(xml).digest('base64');
    },
  ]),
);

const fail = (reason: string): ListSignature => ({ signature: 'fail', reason });

function hasRepeatedId(root: Element): boolean {
  const ids = [root, ...Array.from(root.getElementsByTagName('*'))].flatMap(({ attributes }) =>
    Array.from(attributes).flatMap(({ localName, value }) => (/^id$/i.test(localName) ? [value] : [])),
  );
  return new Set(ids).size < ids.length;
}

/**
 * One enveloped signature, over the whole list and its XAdES properties (ETSI TS 119 612, 5.7 and Annex B). The
 * certificate in KeyInfo only says who signed: whether that signer counts is for the caller to decide.
 */
export function checkXmlSignature(
  text: string,
  root: Element,
  known: Certificate[],
): ListSignature & { signed?: string } {
  const [signature, second] = Array.from(root.getElementsByTagNameNS(DSIG, 'Signature'));
  if (!signature) return fail(UNSIGNED);
  if (second || signature.parentNode !== root)
    return fail('The list must have one signature, directly under its root.');
  if (hasRepeatedId(root)) return fail('Two elements of the list have the same Id.');
  const references = allAt(signature, 'SignedInfo/Reference');
  const wholeList = ['', ...(root.getAttribute('Id') ? [`#${root.getAttribute('Id')}`] : [])];
  const index = references.findIndex(
    (one) => one.hasAttribute('URI') && wholeList.includes(one.getAttribute('URI') ?? ''),
  );
  if (index < 0 || references.length > 8 || !references.some((one) => one.getAttribute('Type') === SIGNED_PROPERTIES))
    return fail('The signature does not cover the whole list and its signed properties.');

  const checker = new SignedXml({ publicCert: 'unused', getCertFromKeyInfo: () => null });
  const algorithmsAt = (path: string) =>
    allAt(signature, `SignedInfo/${path}`).map((one) => one.getAttribute('Algorithm') ?? '');
  const [name = ''] = algorithmsAt('SignatureMethod');
  const method = METHODS.get(name);
  const lacking = [
    ...(method ? [] : [name]),
    ...algorithmsAt('Reference/DigestMethod').filter((one) => !DIGESTS.has(one)),
    ...[...algorithmsAt('CanonicalizationMethod'), ...algorithmsAt('Reference/Transforms/Transform')].filter(
      (one) => !Object.hasOwn(checker.CanonicalizationAlgorithms, one),
    ),
  ];
  if (!method || lacking.length > 0)
    return { signature: 'unknown', reason: `The signature uses ${shown(lacking[0])}, which is weak or not supported.` };

  const brought = textsAt(signature, 'KeyInfo/X509Data/X509Certificate')
    .slice(0, LIMITS.certificates)
    .map(readCertificate);
  const candidates = [...known, ...brought.filter((one) => one !== undefined)];
  if (!candidates.some(keyOf))
    return {
      signature: 'unknown',
      reason: "The signer's certificate is missing, or its kind of key is not supported.",
    };
  let signer: Certificate | undefined;
  const isBy = (candidate: Certificate, material: string, value: string) => {
    const key = keyOf(candidate);
    const fits = key?.asymmetricKeyType?.startsWith(name.includes('ecdsa') ? 'ec' : 'rsa');
    return (
      key &&
      fits &&
      verify(method.hash, Buffer.from(material), { key, ...method.options }, Buffer.from(value, 'base64'))
    );
  };
  checker.HashAlgorithms = HASH_ALGORITHMS;
  checker.SignatureAlgorithms = {
    [name]: class {
      verifySignature(material: string, _key: unknown, value: string): boolean {
        signer = candidates.find((candidate) => isBy(candidate, material, value));
        return signer !== undefined;
      }
    } as unknown as new () => SignatureAlgorithm,
  };
  const signed = signedParts(checker, signature, text)[index];
  if (signed === undefined || !signer) return fail(ALTERED);
  return { signature: 'pass', signer, signed, digest: sha256(signed) };
}

/** Empty unless the signature holds. The library answers false for one kind of change, and throws for the others. */
function signedParts(checker: SignedXml, signature: Element, text: string): string[] {
  try {
    checker.loadSignature(signature);
    return checker.checkSignature(text) ? checker.getSignedReferences() : [];
  } catch {
    return [];
  }
}
