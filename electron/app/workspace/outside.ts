import { Buffer } from 'node:buffer';
import { LRUCache } from 'lru-cache';
import { allowListOf } from '@net/allow-list';
import { guardedFetch, HostNotAllowed, type Guard } from '@net/guarded-fetch';
import { messageOf } from '@shared/errors/index';
import type { Outside, OutsideAnswer, OutsideRequest } from '@trust/evidence';
import type { Context } from './context';

export interface OutsideOptions extends Pick<Guard, 'resolve' | 'connect' | 'timeoutMs' | 'maxBytes'> {
  /** For how long an answer is reused. Not at all unless given. */
  reuseMs?: number;
}

// A host that is down is not waited for again by each token of a batch, and is soon tried again.
const FAILURE_REUSE_MS = 2000;

/** The verifier's way to outside hosts. See `allowListOf` for what `allowHosts` may hold. */
export function outsideOf(
  context: Pick<Context, 'now'> & Partial<Pick<Context, 'env'>>,
  allowHosts: readonly string[] = [],
  options: OutsideOptions = {},
): Outside {
  const { reuseMs = 0, ...limits } = options;
  const allowList = allowListOf(allowHosts);
  const pending = new Map<string, Promise<OutsideAnswer>>();
  const answers = new LRUCache<string, { answer: OutsideAnswer; from: number; until: number }>({
    max: 1024,
    maxSize: 64_000_000,
    sizeCalculation: ({ answer }, key) => key.length + (answer.state === 'answered' ? answer.body.length : 0),
  });

  async function fetchAnswer(request: OutsideRequest): Promise<OutsideAnswer> {
    const { url, accept, body, bytes, binary, configured, isSelfProving } = request;
    const obtainedAt = context.now().toISOString();
    const isConfigured = (next: URL) =>
      allowList.isConfigured(next) || (configured === true && next.origin === new URL(url).origin);
    const address = configured ? url : allowList.asConfigured(url);
    try {
      const type = body ? 'application/json' : bytes?.type;
      const headers = { accept, ...(type && { 'content-type': type }) };
      const response = await guardedFetch(
        {
          url: address,
          headers,
          body: body ? JSON.stringify(body) : bytes && Buffer.from(bytes.base64, 'base64'),
          binary,
        },
        { ...limits, env: context.env, allows: allowList.allows, allowsHttp: isSelfProving, isConfigured },
      );
      const isChosen = allowList.names(new URL(address)) || isConfigured(new URL(address));
      return {
        state: 'answered',
        status: response.status,
        body: response.body,
        ...(!isChosen && { isFromAnyHost: true }),
        source: 'outside',
        obtainedAt,
      };
    } catch (error) {
      return error instanceof HostNotAllowed
        ? { state: 'not-allowed', host: error.host }
        : { state: 'unavailable', reason: messageOf(error) };
    }
  }

  async function refresh(key: string, request: OutsideRequest, from: number): Promise<OutsideAnswer> {
    const answer = await fetchAnswer(request).finally(() => pending.delete(key));
    const hasFailed = answer.state === 'unavailable' || (answer.state === 'answered' && answer.status >= 429);
    const until = hasFailed ? context.now().getTime() + Math.min(reuseMs, FAILURE_REUSE_MS) : from + reuseMs;
    if (reuseMs > 0) answers.set(key, { answer, from, until });
    return answer;
  }

  return {
    async request(request) {
      const key = JSON.stringify(request);
      const now = context.now().getTime();
      const known = answers.get(key);
      if (known && known.from <= now && now < known.until) return known.answer;
      const answer = pending.get(key) ?? refresh(key, request, now);
      pending.set(key, answer);
      return answer;
    },
  };
}
