import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { Context, Task } from '@app/workspace/context';
import { mapFew } from '@app/workspace/map-few';
import { askConfigured } from '@app/workspace/operator-http';
import type { ImportResult } from '@shared/api/gateway';
import { errorWith, messageOf, TrustdeskError } from '@shared/errors/index';
import { Grant, type ListedIssuer } from '@shared/gateway/listed-issuer';
import { withoutTrailingSlash } from '@shared/text';
import { parseJson } from '@trust/json';
import { issuersList, parseListedIssuer } from './issuers-list';

const PAGE_SIZE = 100;
const MAX_ISSUERS = 100_000;
const ManagedPage = z.object({ total: z.int(), items: z.array(z.string()).default([]) });
const RegistryPage = z.object({ total: z.int(), items: z.array(z.object({ did: z.string() })).default([]) });
const Scopes = z.array(
  z.object({ ...Grant.shape, scopeType: Grant.shape.scopeType.nullable(), credentialCount: z.int() }),
);

const unavailable = errorWith('ISSUERS_LIST_UNAVAILABLE');

class Original {
  constructor(
    private readonly context: Context,
    private readonly base: string,
    private readonly task: Task,
  ) {}

  async dids(): Promise<string[]> {
    // Older releases list their issuers only through the read API.
    const isManaged = ManagedPage.safeParse(await this.#read('/issuer?page=0&pageSize=1', [404, 405])).success;
    const dids = new Set<string>();
    for (let page = 0, total = 1; dids.size < total; page++) {
      const before = dids.size;
      const answer = await this.#page(page, isManaged);
      if (!answer) throw unavailable(`${this.base} does not answer like a Trusted Issuers List.`);
      if (page === 0) total = answer.total;
      if (total > MAX_ISSUERS)
        throw new TrustdeskError('LIMIT_EXCEEDED', `The list has more than ${MAX_ISSUERS} issuers.`);
      for (const did of answer.items) dids.add(did);
      if (dids.size === before && before < total)
        throw unavailable(`${this.base} gave ${before} of its ${total} issuers.`);
    }
    return [...dids];
  }

  /** Undefined if its permissions cannot be matched with the scopes that granted them. */
  async issuer(did: string): Promise<ListedIssuer | undefined> {
    const path = `/issuer/${encodeURIComponent(did)}`;
    const issuer = parseListedIssuer(await this.#read(path), `The entry of ${did}`);
    if (issuer.did !== did) throw unavailable(`${this.base} answered with another issuer when asked for ${did}.`);
    // Older releases have no such route.
    const answer = issuer.credentials.length > 0 && (await this.#read(`${path}/scopes`, [404, 405]));
    if (!Array.isArray(answer) || answer.length === 0) return issuer;
    const [only, another] = Scopes.safeParse(answer).data ?? [];
    if (another || only?.credentialCount !== issuer.credentials.length) return undefined;
    const grant = { scope: only.scope, ...(only.scopeType && { scopeType: only.scopeType }) };
    return { did, credentials: issuer.credentials.map((permission) => ({ ...permission, ...grant })) };
  }

  async #page(page: number, isManaged: boolean) {
    if (isManaged) return ManagedPage.safeParse(await this.#read(`/issuer?page=${page}&pageSize=${PAGE_SIZE}`)).data;
    const query = `page%5Bafter%5D=${page}&page%5Bsize%5D=${PAGE_SIZE}`;
    const answer = RegistryPage.safeParse(await this.#read(`/v4/issuers/?${query}`)).data;
    return answer && { total: answer.total, items: answer.items.map(({ did }) => did) };
  }

  async #read(path: string, mayBe: number[] = []): Promise<unknown> {
    const { signal } = this.task;
    const request = { url: this.base + path, headers: { accept: 'application/json' }, signal };
    const { status, body } = await askConfigured(this.context, request).catch((error: unknown) => {
      signal.throwIfAborted();
      throw unavailable(messageOf(error));
    });
    if (status === 200) return parseJson(body);
    if (mayBe.includes(status)) return undefined;
    throw unavailable(`${request.url} answered HTTP ${status}.`);
  }
}

/** Copies a running list through its management API, which alone tells `validFor`. It writes all or nothing. */
export async function importIssuers(
  context: Context,
  { url, replace }: { url: string; replace: boolean },
  task: Task,
): Promise<ImportResult> {
  const original = new Original(context, withoutTrailingSlash(url).replace(/\/(issuer|v4\/issuers)$/, ''), task);
  const list = await issuersList(context);
  const dids = await original.dids();

  let done = 0;
  const read = await mapFew(dids, async (did) => {
    task.progress({ message: 'Reading issuers', done: done++, total: dids.length });
    return original.issuer(did);
  });
  const issuers = read.filter((issuer) => issuer !== undefined);
  const leftOut = dids.filter((_did, index) => !read[index]);

  const own = new Map((await list.documents.all()).map((issuer) => [issuer.did, issuer]));
  const added = issuers.filter(({ did }) => !own.has(did));
  const differing = issuers.filter((issuer) => own.has(issuer.did) && !isDeepStrictEqual(own.get(issuer.did), issuer));
  task.signal.throwIfAborted();
  await list.putAll(replace ? [...added, ...differing] : added);
  return {
    added: added.length,
    replaced: replace ? differing.length : 0,
    unchanged: issuers.length - added.length - differing.length,
    kept: replace ? [] : differing.map(({ did }) => did),
    ...(leftOut.length > 0 && { leftOut }),
  };
}
