import { notFound, Problem, RpcError } from '../problem';

/** By the end of the path, what the service says is missing. */
const RECORDS: [path: RegExp, problem: (...ids: string[]) => Problem][] = [
  [/\/identifiers\/([^/]+)$/, (did) => notFound('Identifier', did)],
  [/\/issuers\/([^/]+)(?:\/attributes|\/proxies)?$/, (did) => notFound('Issuer', did)],
  [/\/attributes\/([^/]+)(?:\/revisions)?$/, (id) => notFound('Attribute', id)],
  [/\/revisions\/([^/]+)$/, (id) => notFound('Revision', id)],
  [
    /\/issuers\/([^/]+)\/proxies\/([^/]+)/,
    (did, id) => notFound('Proxy', id, `Proxy ${id} of issuer ${did} can't be found`),
  ],
  [/\/schemas\/([^/]+)(?:\/revisions)?$/, (id) => notFound('Schema', id)],
  [/\/users\/([^/]+)$/, (address) => notFound('User', address, `User ${address} not found:`)],
  [/\/subjects\/([^/]+)/, (address) => notFound('Subject', address)],
  [/\/policies\/([^/]+)$/, (name) => notFound('Policy', name)],
  [/\/timestamps\/([^/]+)$/, (id) => notFound('Timestamp', id)],
  [/\/records\/([^/]+)/, (id) => notFound('Record', id)],
  [/\/documents\/([^/]+)/, (id) => notFound('Document', id)],
];

/**
 * What a registry answers when its own call to the ledger fails: for a record, the same 404 as if it were absent.
 * Undefined for a request that needs no such call.
 */
export function ledgerFailure(description: string): Problem | RpcError | undefined {
  const [verb, url = '', method = ''] = description.split(' ');
  const [path = ''] = url.split('?');
  if (verb !== 'GET') {
    const builds = path.endsWith('/jsonrpc') && !/signedTransaction/i.test(method);
    return builds ? new RpcError('Could not build transaction. Please check your parameters.') : undefined;
  }
  for (const [pattern, problem] of RECORDS) {
    const ids = pattern.exec(path)?.slice(1);
    if (ids) return problem(...ids);
  }
  return /\/(identifiers|issuers|schemas|users|policies|timestamps)$/.test(path)
    ? new Problem(404, 'Not Found', '')
    : undefined;
}
