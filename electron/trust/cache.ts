import { LRUCache } from 'lru-cache';
import { getOrMake } from '@shared/maps';

export interface Cache<Value> {
  remember(key: string, compute: (key: string) => Value): Value;
}

interface Bounds<Value> {
  entries?: number;
  characters?: number;
  /** Counts towards `characters`, for values that may be far larger than their keys. */
  sizeOf?(value: Value): number;
}

/** Bounded by its number of entries and by the length of its keys, which are often whole tokens. */
export function boundedCache<Value extends object>(bounds: Bounds<Value> = {}): Cache<Value> {
  const { entries = 1024, characters = 16_000_000, sizeOf } = bounds;
  const cache = new LRUCache<string, Value>({
    max: entries,
    maxSize: characters,
    sizeCalculation: (value, key) => key.length + 1 + (sizeOf?.(value) ?? 0),
  });
  return { remember: (key, compute) => getOrMake(cache, key, () => compute(key)) };
}
