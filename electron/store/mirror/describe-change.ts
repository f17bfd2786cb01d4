import { isDeepStrictEqual } from 'node:util';
import type { ChangeKind } from '@shared/registry';
import { plural } from '@shared/text';
import { readFiledBody } from '@trust/chain/filed-body';
import { keysOf } from '@trust/did/document';
import type { Attribute, DidDocument } from '@trust/records';
import { encodedListOf } from '@trust/status/encoded-list';
import { typesOf } from './filing';
import type { Fact, RecordKind, RecordValues } from './records';

export interface DescribedChange {
  kind: ChangeKind;
  /** Empty for a schema. */
  did: string;
  attributeId?: string;
  message: string;
  /** The accreditor, whom the message may name. */
  by?: string;
  /** The revision that revoked, about which its accreditor may have stated more. */
  revocation?: Attribute;
}

/** A message that takes decoding a token is worded only when it is wanted. */
type Said = [kind: ChangeKind, message: string | (() => string)] | undefined;
type Describe<Value> = (before: Value | undefined, after: Value | undefined, item: string) => Said;

const attribute: Describe<Attribute> = (before, after) => {
  if (!after) return ['removed', 'The registry no longer has this attribute.'];
  const { issuerType: role, tao, body } = after;
  if (role === 'Revoked') return before?.issuerType === 'Revoked' ? undefined : ['revoked', `Revoked by ${tao}.`];
  const as = (): string => {
    const types = typesOf(readFiledBody(body));
    return `as ${role}${types.length > 0 ? ` for ${types.join(', ')}` : ''}${role === 'RootTAO' ? '' : ` by ${tao}`}`;
  };
  if (before?.issuerType === 'Revoked')
    return ['reinstated', () => `Reinstated ${as()}${body ? '' : ', not yet accepted'}.`];
  if (body === '') return ['invited', () => `Invited ${before?.body ? 'anew ' : ''}${as()}.`];
  if (before?.body) return ['replaced', () => `Filed another accreditation ${as()}.`];
  return ['accredited', () => `Accredited ${as()}.`];
};

const document: Describe<DidDocument> = (before, after) => {
  if (!after) return ['removed', 'The registry no longer has this DID.'];
  if (!before) return ['did-registered', 'The DID was registered.'];
  const [old, now] = [keysOf(before), keysOf(after)];
  const added = now.filter(({ id }) => !old.some((key) => key.id === id)).length;
  const removed = old.filter(({ id }) => !now.some((key) => key.id === id)).length;
  const altered = now.filter((key) => old.some((held) => held.id === key.id && !isDeepStrictEqual(held, key))).length;
  const parts = Object.entries({ added, removed, altered }).filter(([, count]) => count > 0);
  if (parts.length > 0)
    return ['keys-changed', `${parts.map(([verb, n]) => `${plural(n, 'key')} ${verb}`).join(', ')}.`];
  const sameControllers = isDeepStrictEqual(before.controller, after.controller);
  return ['document-changed', sameControllers ? 'The DID document changed.' : 'The controllers changed.'];
};

const DESCRIBERS: { [Kind in RecordKind]?: Describe<RecordValues[Kind]> } = {
  attribute,
  did: document,
  proxy: (before, after) => {
    if (!after) return ['proxy-removed', `The proxy to ${before?.prefix} was removed.`];
    return before
      ? ['proxy-changed', `A proxy changed, and leads to ${after.prefix}.`]
      : ['proxy-added', `A proxy to ${after.prefix} was added.`];
  },
  // A list that is only signed again has not changed, and one that we first come across is not new.
  'status-list': (before, after, item) =>
    before && after && encodedListOf(before) !== encodedListOf(after)
      ? ['status-list-changed', `The status list ${item.slice(item.indexOf('/'))} changed.`]
      : undefined,
  policies: (before, after, address) =>
    before && after && !isDeepStrictEqual(before.toSorted(), after.toSorted())
      ? [
          'policies-changed',
          `The account ${address} holds ${after.join(', ') || 'no policy'}, where it held ${before.join(', ') || 'none'}.`,
        ]
      : undefined,
  schema: (before, after, id) => {
    if (!after) return ['removed', `The registry no longer has schema ${id}.`];
    return before
      ? ['schema-changed', `Schema ${id} has a new revision.`]
      : ['schema-added', `Schema ${id} was added.`];
  },
};

function saidOf(before: Fact | undefined, after: Fact | undefined): Said {
  const key = after ?? before;
  const [old, now] = [before?.value ?? undefined, after?.value ?? undefined];
  const describe = key && (DESCRIBERS[key.kind] as Describe<unknown> | undefined);
  return describe && !isDeepStrictEqual(old, now) ? describe(old, now, key.item) : undefined;
}

/** Whether people care about the step between two versions of one record. */
export const isChange = (before: Fact | undefined, after: Fact): boolean => saidOf(before, after) !== undefined;

/** Puts that step into words, if they do. */
export function describeChange(before: Fact | undefined, after: Fact | undefined): DescribedChange | undefined {
  const [key, said] = [after ?? before, saidOf(before, after)];
  if (!key || !said) return undefined;
  const [kind, message] = said;
  const change = { kind, did: key.did, message: typeof message === 'string' ? message : message() };
  if (key.kind !== 'attribute') return change;
  const revision = (after?.value ?? undefined) as Attribute | undefined;
  return { ...change, attributeId: key.item, by: revision?.tao, ...(kind === 'revoked' && { revocation: revision }) };
}
