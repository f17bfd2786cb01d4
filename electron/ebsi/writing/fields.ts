import type { Json } from '@shared/review';
import { isObject } from '@trust/json';
import { canonicalJwk, jwkOfPoint, pointOf } from '@trust/keys/jwk';
import { bytesOfHex, hexOf, type PublicJwk } from '@trust/records';
import type { Arguments } from '../contracts/contract';
import type { DocumentKey, OutputReference, Period, StampedHash } from '../intents';

/** One member of an intent, to the arguments of a call and back. */
export interface Field<Value> {
  write(value: Value): Arguments;
  read(args: Arguments): Value;
}

const ZERO_ID = `0x${'0'.repeat(64)}`;

const isLater = (value: unknown): value is OutputReference => isObject(value);

function converted<Value>(name: string, write: (value: Value) => Json, read: (held: Json | undefined) => unknown) {
  return { write: (value) => ({ [name]: write(value) }), read: (args) => read(args[name]) as Value } as Field<Value>;
}

const same = <Value>(value: Value): Value => value;

export const plain = <Value extends Json>(name: string): Field<Value> => converted<Value>(name, same, same);

export const number = <Value extends number | OutputReference>(name: string): Field<Value> =>
  converted<Value>(name, (value) => (isLater(value) ? { standIn: 0, ...value } : value), Number);

/** Text that the contract takes as bytes. */
export const text = <Value extends string | OutputReference>(name: string): Field<Value> =>
  converted<Value>(
    name,
    (value) => (isLater(value) ? { ...value, hex: true } : hexOf(value)),
    (held) => bytesOfHex(String(held)).toString(),
  );

/** An id that we spell with `0x`. */
export const id = <Value extends string | OutputReference>(name: string): Field<Value> =>
  converted<Value>(name, (value) => (isLater(value) ? { standIn: ZERO_ID, ...value } : value), String);

/** An id that we spell without. */
export const bareId = (name: string): Field<string> =>
  converted(
    name,
    (value) => `0x${value}`,
    (held) => String(held).slice(2),
  );

/** One of a list, which the contract knows by its position. */
export const oneOf = <Value>(name: string, values: readonly unknown[]): Field<Value> =>
  converted<Value>(
    name,
    (value) => values.indexOf(value),
    (held) => values[Number(held)],
  );

export type Fields<Value> = { [Name in keyof Value]-?: Field<Value[Name]> };

export function group<Value extends object>(fields: Fields<Value>): Field<Value> {
  const members = Object.entries<Field<unknown>>(fields);
  return {
    write: (value) =>
      Object.assign({}, ...members.map(([name, field]) => field.write(value[name as keyof Value]))) as Arguments,
    read: (args) => Object.fromEntries(members.map(([name, field]) => [name, field.read(args)])) as Value,
  };
}

/** Left out of the call, it selects the overload that lacks the argument `name`. */
export const optional = <Value>(name: string, field: Field<Value>): Field<Value | undefined> => ({
  write: (value) => (value === undefined ? {} : field.write(value)),
  read: (args) => (name in args ? field.read(args) : undefined),
});

export const nested = <Value>(name: string, field: Field<Value>): Field<Value> =>
  converted(name, field.write, (held) => field.read(held as Arguments));

export const period = group<Period>({ notBefore: number('notBefore'), notAfter: number('notAfter') });

export const documentKey: Field<DocumentKey> = {
  write({ id: vMethodId, publicJwk }) {
    const isSecp256k1 = publicJwk.crv === 'secp256k1';
    return { vMethodId, publicKey: hexOf(isSecp256k1 ? pointOf(publicJwk) : canonicalJwk(publicJwk)), isSecp256k1 };
  },
  read({ vMethodId, publicKey, isSecp256k1 }) {
    const bytes = bytesOfHex(String(publicKey));
    const publicJwk = isSecp256k1 ? jwkOfPoint('secp256k1', bytes) : (JSON.parse(bytes.toString()) as PublicJwk);
    return { id: String(vMethodId), publicJwk };
  },
};

export const stampedHashes: Field<StampedHash[]> = {
  write: (hashes) => ({
    hashAlgorithmIds: hashes.map(({ algorithm }) => algorithm),
    hashValues: hashes.map(({ hash }) => hash),
    timestampData: hashes.map(({ data }) => hexOf(data)),
  }),
  read: ({ hashAlgorithmIds, hashValues, timestampData }) =>
    (hashValues as string[]).map((hash, index) => ({
      algorithm: Number((hashAlgorithmIds as number[])[index]),
      hash,
      data: bytesOfHex((timestampData as string[])[index] ?? '0x').toString(),
    })),
};
