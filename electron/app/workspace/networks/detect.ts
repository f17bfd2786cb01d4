import { detectVersions, type Detection } from '@ebsi/probe';
import { HttpClient, type Timeouts } from '@net/http-client';
import type { ApiVersions } from '@shared/network';
import type { Surroundings } from '../context';
import { changeSettings } from './settings';

// The reads that follow have retries of their own, and the two together must not keep the user waiting.
const BRIEFLY: Timeouts = { retryForMs: 600 };

export async function detect(
  { env }: Surroundings,
  baseUrl: string,
  earlier?: ApiVersions,
  options: Timeouts & { signal?: AbortSignal } = {},
): Promise<Detection | undefined> {
  const http = new HttpClient(baseUrl, { env });
  try {
    return await detectVersions({ http, baseUrl, ...options }, earlier);
  } finally {
    await http.close();
  }
}

/** Never fails: without an answer the command goes on, meets the same fault in its own reads, and explains it. */
export async function detectAndRemember(
  surroundings: Surroundings,
  baseUrl: string,
  earlier?: ApiVersions,
): Promise<ApiVersions | undefined> {
  const found = await detect(surroundings, baseUrl, earlier, BRIEFLY).catch(() => undefined);
  if (!found) return undefined;
  // A guess is kept for working offline, but dated so that the next command looks again.
  const at = (found.certain ? surroundings.now() : new Date(0)).toISOString();
  await changeSettings(surroundings.home, ({ detected }) => {
    detected[baseUrl] = { versions: found.versions, at };
  }).catch(() => undefined);
  return found.versions;
}
