import type { Identity } from '@shared/identity';

/** An authority is read from the registries alone, so it needs no key. */
export const keyless = (did: string): Identity => ({
  did,
  name: did,
  method: 'ebsi',
  origin: 'imported',
  createdAt: '',
  keys: [],
});
