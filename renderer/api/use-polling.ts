import type { TrustdeskError } from '@shared/errors/index';
import { useIntervalFn } from '@vueuse/core';

const RETRY_MS = 10_000;

interface Polled {
  error: TrustdeskError | undefined;
  loading?: boolean;
  reload(): unknown;
}

/** Reads again every `pollMs`, whatever the last answer was. Without one, it does so only while an outage lasts. */
export function usePolling(read: Polled, pollMs?: number): void {
  useIntervalFn(() => {
    const isDue = pollMs !== undefined || read.error?.kind === 'unavailable';
    if (isDue && !read.loading && !document.hidden) read.reload();
  }, pollMs ?? RETRY_MS);
}
