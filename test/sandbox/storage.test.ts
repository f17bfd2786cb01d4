import fc from 'fast-check';
import { expect, it } from 'vitest';
import { remove, Storage, storageTables } from '@sandbox/state/storage';
import { migrate, openDatabase } from '@store/database';

const change = fc.record({ key: fc.constantFrom(...'abcdef'), value: fc.option(fc.nat()), rehearsed: fc.boolean() });

it('keeps a collection in the order of a contract’s list, and nothing of a rehearsal', () => {
  fc.assert(
    fc.property(fc.array(change, { maxLength: 40 }), (changes) => {
      const storage = new Storage(migrate(openDatabase(':memory:'), storageTables));
      const collection = storage.collection<number>('things');
      const keys: string[] = [];
      const values = new Map<string, number>();
      for (const { key, value, rehearsed } of changes) {
        const apply = () => (value === null ? collection.delete(key) : collection.set(key, value));
        if (rehearsed) {
          storage.rehearse(apply);
          continue;
        }
        apply();
        if (value === null) remove(keys, key);
        else if (!keys.includes(key)) keys.push(key);
        if (value !== null) values.set(key, value);
      }
      expect(collection.entries()).toEqual(keys.map((key) => [key, values.get(key)]));
      expect([collection.length, collection.slice(1, 3)]).toEqual([keys.length, keys.slice(1, 3)]);
      storage.database.close();
    }),
  );
});
