import type { Input, Method, Result } from '@shared/api/index';
import type { Page } from '@shared/registry';
import type { Caller } from './client';

export const LARGEST_PAGE = 1000;

export type PagedMethod = { [M in Method]: Result<M> extends Page<unknown> ? M : never }[Method];
export type RowOf<M extends Method> = Result<M> extends Page<infer Row> ? Row : never;

/** The last page's answer, with the rows of all. */
export async function everyPage<M extends Method>(call: Caller, method: M, input: Input<M>): Promise<Result<M>> {
  const items: unknown[] = [];
  for (let offset = 0; ; offset += LARGEST_PAGE) {
    const page = (await call(method, { ...input, offset, limit: LARGEST_PAGE })) as Page<unknown>;
    items.push(...page.items);
    if (offset + LARGEST_PAGE >= page.total) return { ...page, items } as Result<M>;
  }
}
