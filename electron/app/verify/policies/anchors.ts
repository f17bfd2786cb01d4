import { decodeText, readUserFile } from '@app/workspace/files/user-files';
import type { Anchor } from '@shared/api/policies';
import { TrustdeskError } from '@shared/errors/index';
import { DEFAULT_POLICY, type TrustPolicy } from '@shared/policy';
import type { Certificate } from '@trust/certificates/certificate';
import { loadCertificates } from '@trust/certificates/load';

const ANCHOR_FILE_BYTES = 4 * 1024 * 1024;

async function describe(certificates: (Certificate | undefined)[], what: string): Promise<Anchor[]> {
  const { pemOf } = await loadCertificates();
  if (certificates.length === 0 || certificates.includes(undefined)) {
    throw new TrustdeskError('INVALID_INPUT', `${what} holds no certificate, or one that cannot be read.`, {
      remedy: 'Give the certificate of a certification authority, in PEM or DER.',
    });
  }
  return (certificates as Certificate[]).map((certificate) => ({
    pem: pemOf(certificate),
    subject: certificate.subject,
    validUntil: new Date(certificate.notAfter * 1000).toISOString(),
    fingerprint: certificate.fingerprint,
  }));
}

/** Only certificates come out, so a private key that was pasted along with one is never kept. */
export async function anchorsInPems(pems: readonly string[]): Promise<Anchor[]> {
  const { readPem } = await loadCertificates();
  const anchors = await Promise.all(pems.map((pem, index) => describe(readPem(pem), `Trust anchor ${index + 1}`)));
  return [...new Map(anchors.flat().map((anchor) => [anchor.fingerprint, anchor])).values()];
}

/** From PEM, DER, or the bare base64 that an `x5c` and a trusted list have. */
export async function readAnchorFile(file: string, name = file): Promise<Anchor[]> {
  const bytes = await readUserFile(file, ANCHOR_FILE_BYTES, name);
  const text = decodeText(bytes);
  const { readCertificate, readPem } = await loadCertificates();
  const inPem = readPem(text.replace(/(?:\\r)?\\n/g, '\n'));
  return describe(
    inPem.length > 0 ? inPem : [readCertificate(bytes.toString('base64')) ?? readCertificate(text)],
    name,
  );
}

export function withAnchors(policy: TrustPolicy = DEFAULT_POLICY, anchors: Anchor[]): TrustPolicy {
  return { ...policy, trustAnchors: [...(policy.trustAnchors ?? []), ...anchors.map(({ pem }) => pem)] };
}
