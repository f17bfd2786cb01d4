// Verifies a file with the libraries' own verifiers: library-verify.js mdoc|sd-jwt FILE COUNT pkijs|node REQUEST_JSON
// Neither checks a certificate path. `pkijs` leaves that to the path library; `node` checks just one link, in OpenSSL.
import '../support/loopback-only.js';
import { createHash, createPublicKey, verify, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';

const [format, file, count, paths, request] = process.argv.slice(2);
const { audience, nonce, responseUri } = JSON.parse(request);
const anchor = new X509Certificate(readFileSync('root.pem'));
const pki = paths === 'pkijs' && (await import('pkijs'));
const trustedCerts = pki && [pki.Certificate.fromBER(new Uint8Array(anchor.raw))];

const isSigned = (key, data, signature) => verify('sha256', data, { key, dsaEncoding: 'ieee-p1363' }, signature);
const keyOf = (jwk) => createPublicKey({ key: jwk, format: 'jwk' });
const sha256 = (data) => new Uint8Array(createHash('sha256').update(data).digest());

async function isTrusted(signer) {
  if (pki) {
    const certs = [pki.Certificate.fromBER(new Uint8Array(signer.raw))];
    return (await new pki.CertificateChainValidationEngine({ trustedCerts, certs }).verify()).result;
  }
  const isInDate = new Date(signer.validFrom) <= new Date() && new Date() <= new Date(signer.validTo);
  return isInDate && signer.checkIssued(anchor) && signer.verify(anchor.publicKey);
}

async function signerOf(der) {
  const signer = new X509Certificate(der);
  if (await isTrusted(signer)) return signer;
  throw new Error('The signer is not trusted.');
}

async function mdocVerifier() {
  const { CoseKey, SessionTranscript, Verifier } = await import('@owf/mdoc');
  const context = {
    crypto: { digest: ({ bytes }) => sha256(bytes) },
    cose: {
      sign1: { verify: ({ key, toBeVerified, signature }) => isSigned(keyOf(key.jwk), toBeVerified, signature) },
    },
    x509: {
      getSubjectNameField: ({ certificate, field }) =>
        [new X509Certificate(certificate).toLegacyObject().subject[field] ?? []].flat(),
      getPublicKey: ({ certificate }) =>
        CoseKey.fromJwk(new X509Certificate(certificate).publicKey.export({ format: 'jwk' })),
      verifyCertificateChain: async ({ x5chain }) => ({ chain: [(await signerOf(x5chain[0])).raw, anchor.raw] }),
      getCertificateData({ certificate }) {
        const { issuer, subject, serialNumber, validFrom, validTo } = new X509Certificate(certificate);
        return {
          issuerName: issuer,
          subjectName: subject,
          serialNumber,
          notBefore: new Date(validFrom),
          notAfter: new Date(validTo),
        };
      },
    },
  };
  const sessionTranscript = await SessionTranscript.forOid4Vp({ clientId: audience, nonce, responseUri }, context);
  const options = { sessionTranscript, trustedCertificates: [{ issuance: [new Uint8Array(anchor.raw)] }] };
  return (token) =>
    Verifier.verifyDeviceResponse(
      { ...options, deviceResponse: new Uint8Array(Buffer.from(token, 'base64url')) },
      context,
    );
}

async function sdJwtVerifier() {
  const { SDJwtVcInstance } = await import('@sd-jwt/sd-jwt-vc');
  const isJwsSigned = (key, data, signature) => isSigned(key, Buffer.from(data), Buffer.from(signature, 'base64url'));
  const instance = new SDJwtVcInstance({
    hasher: sha256,
    async verifier(data, signature) {
      const { x5c } = JSON.parse(Buffer.from(data.split('.')[0], 'base64url').toString());
      return isJwsSigned((await signerOf(Buffer.from(x5c[0], 'base64'))).publicKey, data, signature);
    },
    kbVerifier: (data, signature, { cnf }) => isJwsSigned(keyOf(cnf.jwk), data, signature),
  });
  return (token) => instance.verify(token, { keyBindingNonce: nonce });
}

const check = await (format === 'mdoc' ? mdocVerifier() : sdJwtVerifier());
const verdicts = [];
for (const token of readFileSync(file, 'utf8').trim().split('\n').slice(0, Number(count)))
  verdicts.push(
    await check(token).then(
      () => ({ verdict: 'valid' }),
      ({ message }) => ({ verdict: 'invalid', summary: message }),
    ),
  );
console.log(verdicts.map((verdict) => JSON.stringify(verdict)).join('\n'));
