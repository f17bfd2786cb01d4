import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { isObject, parseJson } from '@trust/json';
import type { Sandbox } from '../sandbox';
import type { Query } from './paging';
import { badParameters, Problem } from '../problem';

type ParameterNames<Path extends string> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParameterNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : Path extends `${string}*`
      ? '*'
      : never;

export interface Read<Path extends string = string> {
  params: Record<ParameterNames<Path>, string>;
  query: Query;
  /** Absolute, and without the query. */
  url: string;
  request: FastifyRequest;
  reply: FastifyReply;
}

function accepts(header: string | undefined, types: readonly string[]): boolean {
  return (header || '*/*').split(',').some((entry) => {
    const wanted = entry.split(';')[0]?.trim().toLowerCase() ?? '';
    return wanted === '*/*' || types.some((type) => wanted === type || wanted === `${type.split('/')[0]}/*`);
  });
}

/** The address under which the client reached this node. A Core node may stand behind a proxy that ends TLS. */
export function originOf({ origin, isCore }: Sandbox, { headers }: FastifyRequest): string {
  const { 'x-forwarded-host': host, 'x-forwarded-proto': scheme = 'http' } = headers;
  return isCore && host ? `${String(scheme)}://${String(host)}` : origin;
}

/** Declares GET routes, each with typed path parameters and the content types that it can answer in. */
export function reads(app: FastifyInstance, sandbox: Sandbox) {
  return <Path extends string>(path: Path, answer: (read: Read<Path>) => unknown, types = ['application/json']) => {
    app.get(path, (request, reply) => {
      if (!accepts(request.headers.accept, types)) {
        const list = types.map((type) => `'${type}'`).join(sandbox.isCore ? ' or ' : ', ');
        throw new Problem(406, 'Not Acceptable', `Only ${list} content types supported`);
      }
      const query = request.query as Record<string, string | string[]>;
      const repeated = Object.keys(query).filter((name) => Array.isArray(query[name]));
      if (repeated.length > 0) throw badParameters(...repeated.map((name) => `${name} must be a string`));
      const url = originOf(sandbox, request) + request.url.split('?')[0];
      return answer({ params: request.params as Read<Path>['params'], query: query as Query, url, request, reply });
    });
  };
}

export function didParameter(did: string, name = 'did'): string {
  if (isLegalEntityDid(did)) return did;
  throw badParameters(`${name} must be a valid DID v1`);
}

/** In seconds. */
export function timeParameter(text: string | undefined, name: string): number | undefined {
  if (text === undefined) return undefined;
  const zoneless = /T[\d:.]+$/.test(text);
  const time = /^\d{4}-\d{2}-\d{2}/.test(text) ? Date.parse(zoneless ? `${text}Z` : text) : NaN;
  if (Number.isNaN(time)) throw badParameters(`${name} must be a valid ISO 8601 date string`);
  return Math.floor(time / 1000);
}

/** `0x` and lower case, as ids are stored. */
export const storedId = (id: string): string => `0x${id.replace(/^0x/, '').toLowerCase()}`;

export function parseObject(text: string): Record<string, unknown> | undefined {
  const value = parseJson(text);
  return isObject(value) ? value : undefined;
}
