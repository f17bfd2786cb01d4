import { ArrowRight, Building2, Hash } from '@lucide/vue';
import { refDebounced } from '@vueuse/core';
import { computed, type Component, type Ref } from 'vue';
import { useQuery } from '../api';
import { organisationPath, shorten } from '../format/identifiers';
import { useViewpoint } from '../stores/viewpoint';
import { pagesOf, PLACES } from './places';
import { TASKS } from './tasks';

export interface PaletteEntry {
  title: string;
  detail: string;
  icon: Component;
  to: string;
  keywords?: string;
}

const commands: PaletteEntry[] = [
  ...PLACES.flatMap((place) =>
    pagesOf(place)
      .filter(({ path }) => !path.includes(':'))
      .map(({ title, keywords, path }) => ({
        title,
        keywords,
        icon: place.icon,
        to: path,
        detail: path === place.path ? 'Place' : place.title,
      })),
  ),
  ...TASKS.map((task) => ({ ...task, icon: ArrowRight, detail: 'Task' })),
];

function matchingCommands(text: string): PaletteEntry[] {
  const words = text.toLowerCase().split(/\s+/);
  const rank = ({ title }: PaletteEntry) =>
    text && title.toLowerCase().startsWith(text.toLowerCase()) ? title.length : 1000;
  return commands
    .filter(({ title, keywords = '' }) => words.every((word) => `${title} ${keywords}`.toLowerCase().includes(word)))
    .sort((a, b) => rank(a) - rank(b));
}

function lookUps(text: string): PaletteEntry[] {
  if (/^did:[a-z0-9]+:\S+$/.test(text)) {
    const [did = text] = text.split('#');
    return [{ title: 'Open this DID', detail: shorten(did), icon: Building2, to: organisationPath(did) }];
  }
  if (!/^(0x)?[0-9a-f]{64}$/i.test(text)) return [];
  const hash = `0x${text.slice(-64).toLowerCase()}`;
  return [
    { title: 'Look up this transaction', detail: shorten(hash), icon: Hash, to: `/activity?hash=${hash}` },
    { title: 'Find a timestamp of this hash', detail: shorten(hash), icon: Hash, to: `/audit/timestamps?hash=${hash}` },
  ];
}

export function usePalette(typed: Ref<string>) {
  const viewpoint = useViewpoint();
  const text = computed(() => typed.value.trim());
  const settled = refDebounced(text, 80);
  const search = useQuery('registry.search', () =>
    settled.value ? { ...viewpoint.input, text: settled.value, limit: 12 } : undefined,
  );

  const entries = computed<PaletteEntry[]>(() => {
    // An answer to earlier text must not be what Enter opens.
    const organisations = (settled.value === text.value ? (search.data ?? []) : []).map(
      ({ did, name, nameSource, roles }) => ({
        title: name ?? did,
        detail: [...(nameSource === 'registry' ? ['self-declared'] : []), ...roles, shorten(did)].join(' · '),
        icon: Building2,
        to: organisationPath(did),
      }),
    );
    const others = lookUps(text.value).filter(({ to }) => !organisations.some((found) => found.to === to));
    return [...matchingCommands(text.value), ...organisations, ...others];
  });
  const isSearching = computed(() => settled.value !== text.value || search.loading);

  return { entries, isSearching, search };
}
