import { readFile } from 'node:fs/promises';
import { rootCertificates } from 'node:tls';
import { TrustdeskError } from '@shared/errors/index';

// Node reads the first by itself, but a packaged Electron does not.
const VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE', 'CURL_CA_BUNDLE', 'REQUESTS_CA_BUNDLE'];

/** The built-in authorities with the private ones that the environment names; undefined if it names none. */
export async function trustedCertificates(
  env: Readonly<Record<string, string | undefined>>,
): Promise<string[] | undefined> {
  const added: string[] = [];
  for (const variable of VARIABLES) {
    const file = env[variable];
    if (!file) continue;
    try {
      added.push(await readFile(file, 'utf8'));
    } catch (cause) {
      throw new TrustdeskError('NETWORK_UNAVAILABLE', `${variable} names ${file}, which cannot be read.`, {
        cause,
        remedy: `Point ${variable} at a PEM file of certificate authorities, or unset it.`,
      });
    }
  }
  return added.length > 0 ? [...rootCertificates, ...added] : undefined;
}
