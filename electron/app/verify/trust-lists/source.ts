import { service } from '@app/workspace/context';
import { messageOf } from '@shared/errors/index';
import type { ListExcerpt } from '@shared/trusted-lists';
import { boundedCache } from '@trust/cache';
import { absent, found, unavailable, type Answer, type TrustedLists } from '@trust/evidence';
import { freshUntil, hasListStore, isDisowned, listStore } from './store';

/** The stored lists as the verifier asks them. An answer stays the same object until a list changes. */
export const trustedListsOf = service((context): TrustedLists => {
  const source = 'trusted-list';
  const none = absent({ source, obtainedAt: context.now().toISOString() });
  const answers = boundedCache<Answer<ListExcerpt[]>>({ entries: 512 });

  function read(subjects: string[]): Answer<ListExcerpt[]> {
    const { lists, services } = listStore(context).about(subjects);
    const trusted = lists.filter((list) => !isDisowned(list, lists));
    const [obtainedAt] = trusted.map(({ storedAt }) => storedAt).sort();
    if (obtainedAt === undefined) return none;
    const excerpts = trusted.map((list) => ({
      name: list.name,
      nextUpdate: freshUntil(list, lists),
      kinds: list.kinds,
      services: services.filter((row) => row.list === list.name).map((row) => row.service),
    }));
    const relevant = excerpts.filter(({ kinds, services }) => kinds.length + services.length > 0);
    return found(relevant, { source, obtainedAt });
  }

  return {
    async listsAbout(subjects) {
      try {
        if (!hasListStore(context)) return none;
        return answers.remember([listStore(context).edition, ...subjects].join('\n'), () => read(subjects));
      } catch (error) {
        return unavailable(messageOf(error));
      }
    },
  };
});
