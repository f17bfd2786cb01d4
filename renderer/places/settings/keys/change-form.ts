import type { Input } from '@shared/api/index';
import type { KeyPurpose } from '@shared/dids';

export type Change = Input<'dids.change'>['change'];

export const CHANGES: { value: Change['kind']; label: string; hint: string }[] = [
  {
    value: 'addKey',
    label: 'Add a key',
    hint: 'A new key made here, or the public half of one that is kept elsewhere.',
  },
  { value: 'addPurpose', label: 'Give a key another purpose', hint: 'A key can be given each purpose once only.' },
  {
    value: 'expireKey',
    label: 'Set when a key ends',
    hint: 'This workspace stops using it at once, where another key can take over.',
  },
  { value: 'revokeKey', label: 'Revoke a key', hint: 'For good. Refused if it would lock you out.' },
  {
    value: 'rollKey',
    label: 'Roll a signing key',
    hint: 'A new key takes over in one transaction. The old one ends in 30 days.',
  },
  { value: 'addController', label: 'Add a controller', hint: 'It can then change every key of this DID.' },
  { value: 'revokeController', label: 'Remove a controller', hint: 'Refused if it would lock you out.' },
  { value: 'addService', label: 'Add a service', hint: 'An address that the organisation publishes under its DID.' },
  { value: 'removeService', label: 'Remove a service', hint: 'The ledger keeps the earlier document.' },
  {
    value: 'updateBase',
    label: 'Replace the base document',
    hint: 'All of the document but its keys and controllers.',
  },
];

export interface ChangeForm {
  kind: Change['kind'];
  key: string;
  role: 'signing' | 'control';
  publicJwk: string;
  purpose: KeyPurpose;
  date: string;
  controller: string;
  serviceId: string;
  serviceType: string;
  endpoint: string;
  document: string;
}

export function changeOf(form: ChangeForm): Change {
  const { kind, key, controller, serviceId: id } = form;
  const date = form.date || undefined;
  switch (kind) {
    case 'addKey':
      return { kind, role: form.role, publicJwk: form.publicJwk.trim() || undefined };
    case 'addPurpose':
      return { kind, key, purpose: form.purpose, until: date };
    case 'expireKey':
      return { kind, key, at: form.date };
    case 'revokeKey':
      return { kind, key, since: date };
    case 'rollKey':
      return { kind, key };
    case 'addController':
    case 'revokeController':
      return { kind, controller };
    case 'addService':
      return { kind, id, type: form.serviceType, endpoint: form.endpoint.trim() };
    case 'removeService':
      return { kind, id };
    case 'updateBase':
      return { kind, document: form.document };
  }
}
