import { listIn } from '@renderer/format/typed-lists';
import type { InvitedRole } from '@shared/chain';
import { scopeInput } from '../../organisations/terms/scope-input';

export interface TermsDraft {
  /** Empty for an ordinary credential. */
  role: InvitedRole | '';
  /** Separated by commas. */
  types: string;
  schema: string;
  jurisdiction: string;
  expires: string;
  name: string;
  values: [string, string][];
  claims: string;
}

export function draftOf(role: TermsDraft['role'], types: string[]): TermsDraft {
  return {
    role,
    types: types.join(', '),
    schema: '',
    jurisdiction: '',
    expires: '',
    name: '',
    values: [],
    claims: '',
  };
}

/** Only what the form shows for this role, so that nothing typed for another is sent unseen. */
export function termsOf(draft: TermsDraft) {
  const { role, claims, values } = draft;
  const expires = draft.expires || undefined;
  if (!role)
    return { types: listIn(draft.types), schema: draft.schema.trim() || undefined, expires, claims, fields: values };
  return {
    role,
    expires,
    name: draft.name.trim() || undefined,
    ...((role === 'ti' || role === 'tao') && scopeInput(draft)),
  };
}
