import fc from 'fast-check';
import { expect, it } from 'vitest';
import { limitHolds } from '@trust/policy/claim-limits';

const holds = (place: object, subject: any, allowedValues: unknown[] = ['READER']) =>
  limitHolds({ ...place, allowedValues }, subject, {});
const NAMES = { path: '$.roles[*].names[*]' };
const FOR_SHOP = { path: '$.roles[?(@.target=="shop")].names[*]' };

it.each<[object, (role: string) => object]>([
  [{ name: 'access.role' }, (role) => ({ access: { role } })],
  [{ name: 'access.role' }, (role) => ({ 'access.role': role })],
  [{ name: 'access.role' }, (role) => ({ 'access.role': 'READER', access: [{ role: [role] }] })],
  [{ name: 'gx:access.gx:role' }, (role) => ({ 'gx:access': { 'gx:role': role } })],
  [{ name: 'https://example.org/role' }, (role) => ({ 'https://example.org/role': role })],
  [{ name: 'credentialSubject.role' }, (role) => ({ role })],
  [{ name: 'roles[*].names' }, (role) => ({ roles: [{ names: [role] }] })],
  [{ name: '$.role' }, (role) => ({ role })],
  [{ path: '$.credentialSubject.role' }, (role) => ({ role })],
  [{ path: "$['credentialSubject'][*].role" }, (role) => ({ role })],
  [{ path: '$.vc.credentialSubject.role' }, (role) => ({ role })],
  [{ path: '$.roles[0]' }, (role) => ({ roles: role })],
  [{ path: '$.access.*' }, (role) => ({ access: { shop: role } })],
  [{ path: '$.*.role' }, (role) => ({ name: 'Anna', access: { role } })],
  [{ path: '$..names[*]' }, (role) => ({ name: 'Anna', deep: { er: { names: role } } })],
  [NAMES, (role) => ({ roles: [{ names: role }] })],
  [NAMES, (role) => ({ roles: { target: 'shop', names: [role] } })],
  [NAMES, (role) => ({ roles: { shop: { names: [role] } } })],
  [NAMES, (role) => ({ roles: [[{ names: [role] }], null] })],
  [FOR_SHOP, (role) => ({ roles: { target: 'shop', names: role } })],
  [FOR_SHOP, (role) => ({ roles: [{ target: ['bank', 'shop'], names: [role] }] })],
  [
    FOR_SHOP,
    (role) => ({
      roles: [
        { target: 'bank', names: ['ADMIN'] },
        { target: 'shop', names: [role] },
      ],
    }),
  ],
])('%j admits READER and not ADMIN (%#)', (place, subjectWith) => {
  expect(['READER', 'ADMIN'].map((role) => holds(place, subjectWith(role)))).toEqual([true, false]);
});

it('refuses a claim in a shape that the path cannot follow, and lets an absent one be', () => {
  expect([{ roles: 'ADMIN' }, { roles: ['ADMIN'] }].map((subject) => holds(NAMES, subject))).toEqual([false, false]);
  expect(holds({ name: 'access.role' }, { access: 'ADMIN' })).toBe(false);
  for (const subject of [{}, { roles: null }, { roles: [] }, { roles: [{ target: 'shop' }] }]) {
    expect(holds(NAMES, subject)).toBe(true);
  }
});

it('takes one object as a list of one where objects are allowed', () => {
  const role = { target: 'shop', name: 'READER' };
  expect(
    [role, [role], { ...role, name: 'ADMIN' }].map((roles) => holds({ path: '$.roles[*]' }, { roles }, [role])),
  ).toEqual([true, true, false]);
});

it('holds however each step is written, and whether or not each value is in a list', () => {
  const step = fc.record({ key: fc.constantFrom('a', 'b', 'c'), hasWildcard: fc.boolean(), isList: fc.boolean() });
  const top = fc.constantFrom('$', '$.credentialSubject', '$.vc.credentialSubject');
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 4 }), top, (steps, start) => {
      const path = start + steps.map(({ key, hasWildcard }) => `.${key}${hasWildcard ? '[*]' : ''}`).join('');
      const subjectWith = (role: unknown) =>
        steps.reduceRight((inner, { key, isList }) => ({ [key]: isList ? [inner] : inner }), role);
      expect(holds({ path }, subjectWith('ADMIN'))).toBe(false);
      // With a key twice, a wildcard also reads the object as a map, and meets a value of another shape.
      const isPlain = new Set(steps.map(({ key }) => key)).size === steps.length;
      if (isPlain) expect(holds({ path }, subjectWith('READER'))).toBe(true);
    }),
    { seed: 15, numRuns: 500 },
  );
});
