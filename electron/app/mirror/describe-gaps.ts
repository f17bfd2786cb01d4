import { plural } from '@shared/text';
import type { Mirror } from '@store/mirror/mirror';
import type { Version } from '@store/mirror/records';

const GAPS_SHOWN = 20;

const NOUNS: Record<string, [one: string, all: string]> = {
  did: ['DID document', 'DID document'],
  'did-at': ['keys at second', 'past keys'],
  issuer: ['issuer', 'list of issuers'],
  attribute: ['attribute', 'attributes'],
  history: ['history of', 'revisions'],
  proxy: ['proxy', 'proxies'],
  'status-list': ['status list', 'status lists'],
  schema: ['schema', 'list of schemas'],
  policies: ['policies of', 'policies'],
};

export function describeGap({ did, item, value }: Version<'gap'>): string {
  const [kind = '', id] = item.split(' ');
  const [one, all] = NOUNS[kind] ?? [kind, kind];
  const what = id ? `${one} ${id}` : kind === 'did' && !did ? 'list of DIDs' : all;
  return `The ${what}${did && ` of ${did}`} could not be read. ${value?.reason ?? ''}`;
}

export function describeGaps({ records }: Mirror, moment?: number): string[] {
  const gaps: string[] = [];
  for (const gap of records.ofKind('gap', moment)) {
    if (gaps.push(describeGap(gap)) === GAPS_SHOWN) break;
  }
  const more = gaps.length === GAPS_SHOWN ? records.count('gap', moment) - GAPS_SHOWN : 0;
  return more > 0 ? [...gaps, `And ${plural(more, 'more gap')}.`] : gaps;
}
