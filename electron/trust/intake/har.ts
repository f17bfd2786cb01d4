import { Buffer } from 'node:buffer';
import { TrustdeskError } from '@shared/errors/index';
import { shortened } from '@shared/text';
import { isObject, listOf, parseJson, textOf } from '../json';
import type { JsonObject } from '../records';
import { tokensInForm, tokensInJson, tokensInProse } from './envelopes';
import type { Ignored } from './ignored';
import { recognise } from './recognise';
import { explainLink, requestsIn, type AskedFor } from './requests';
import type { TicketToken, TracedRequest } from './ticket-token';

/** Scripts, styles, fonts and pictures are most of a trace. */
const NOT_DATA = /script|css|font|image\/|video\/|audio\/|wasm/i;

interface Exchange {
  place: string;
  url: string;
  /** The address, the headers and the body of the request. */
  sent: string[];
  received: string[];
}

type Asked = AskedFor & { place: string };

const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
const pairsOf = (value: unknown): [string, string][] =>
  listOf(value).map((pair) => [textOf(objectOf(pair).name) ?? '', textOf(objectOf(pair).value) ?? '']);
const headersOf = ({ headers }: JsonObject, name: string): string[] =>
  pairsOf(headers).flatMap(([given, value]) => (given.toLowerCase() === name ? value : []));
const addressOf = (url: string): string => url.replace(/[?#].*/s, '').replace(/\/$/, '');

function exchangeOf(entry: unknown, index: number): Exchange {
  const [request, response] = [objectOf(objectOf(entry).request), objectOf(objectOf(entry).response)];
  const [posted, content] = [objectOf(request.postData), objectOf(response.content)];
  const url = textOf(request.url) ?? '';
  // Some browsers leave these values encoded and some do not.
  const form = pairsOf(posted.params).map(
    ([name, value]) => `${name}=${value.replace(/[&+#\s]/g, encodeURIComponent)}`,
  );
  const body = NOT_DATA.test(textOf(content.mimeType) ?? '') ? '' : (textOf(content.text) ?? '');
  const host = URL.canParse(url) ? ` to ${shortened(new URL(url).host, 60)}` : '';
  return {
    place: `request ${index + 1}${host}`,
    url,
    sent: [url, ...headersOf(request, 'authorization'), textOf(posted.text) || form.join('&')],
    received: [
      ...headersOf(response, 'location'),
      content.encoding === 'base64' ? Buffer.from(body, 'base64').toString() : body,
    ],
  };
}

const isForm = (text: string): boolean => /^[^\s{<"]*=/.test(text) && !/\s/.test(text);

function tokensIn(part: string): string[] {
  const text = part.trim();
  const json = /^[[{]/.test(text) ? parseJson(text) : undefined;
  if (json !== undefined) return tokensInJson(json, false);
  if (isForm(text)) return tokensInForm(text);
  return /\s/.test(text) ? tokensInProse(text) : tokensInJson(text, false);
}

function stateIn(parts: string[]): string | undefined {
  const states = parts.map((text) =>
    isForm(text)
      ? new URLSearchParams(text.replace(/^[^=]*?[?#]|#/g, '&')).get('state')
      : objectOf(parseJson(text)).state,
  );
  return states.map(textOf).find(Boolean);
}

/**
 * The request that a response answers: by `state`, or else the only one still open at that address. The token has
 * no say in it, or a replayed one would choose the request that suits it.
 */
function requestFor(asked: Asked[], answered: Set<string>, url: string, state?: string): Asked | undefined {
  const byState = asked.filter((request) => state !== undefined && request.state === state);
  const byAddress = asked.filter(
    (request) =>
      request.responseUri !== undefined &&
      addressOf(request.responseUri) === addressOf(url) &&
      (state === undefined || request.state === undefined),
  );
  const fitting = byState.length > 0 ? byState : byAddress;
  const open = fitting.filter(({ nonce }) => !answered.has(nonce));
  const candidates = open.length > 0 ? open : fitting;
  return new Set(candidates.map(({ nonce }) => nonce)).size === 1 ? candidates.at(-1) : undefined;
}

/** The tokens that were sent and received in a browser's trace, each with the request that it answers. */
export function tokensInHar(text: string, name: string, ignored: Ignored): TicketToken[] {
  const entries = objectOf(objectOf(parseJson(text)).log).entries;
  if (!Array.isArray(entries)) {
    throw new TrustdeskError('FILE_UNREADABLE', `${name} is a trace (HAR) that is cut off, broken or too large.`, {
      remedy: 'Ask for it again as a file, recorded during the login alone.',
    });
  }
  const asked: Asked[] = [];
  const answered = new Set<string>();
  const tokens: TicketToken[] = [];

  function credentialsIn(parts: string[]): string[] {
    return parts.flatMap(tokensIn).filter((token) => {
      const kind = recognise(token);
      if (kind === 'other' && token.startsWith('e')) ignored.add('other');
      return kind === 'token';
    });
  }

  for (const { place, url, sent, received } of entries.map(exchangeOf)) {
    const before = tokens.length;
    for (const [parts, where] of [
      [sent, place],
      [received, `answer to ${place}`],
    ] as const) {
      const found = credentialsIn(parts);
      // A wallet on the same device answers through a redirect.
      const target = parts === sent ? url : (parts.find((part) => /^\w+:\/\/\S*vp_token=/.test(part)) ?? '');
      const answers = found.length > 0 && target ? requestFor(asked, answered, target, stateIn(parts)) : undefined;
      if (answers) answered.add(answers.nonce);
      const request: TracedRequest | undefined = answers && {
        source: answers.place,
        audience: answers.audience,
        nonce: answers.nonce,
        responseUri: answers.responseUri,
      };
      for (const token of found) tokens.push({ token, places: [where], request });
      for (const part of parts) asked.push(...requestsIn(part.trim()).map((one) => ({ ...one, place: where })));
    }
    if (tokens.length === before) ignored.add('request');
  }
  if (tokens.length > 0) return tokens;
  for (const { sent, received } of entries.map(exchangeOf)) {
    for (const link of [...sent, ...received].map((part) => explainLink(part.trim()))) if (link) ignored.addLink(link);
  }
  return [];
}
