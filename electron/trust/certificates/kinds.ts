import type { AnchorKind } from '@shared/trusted-lists';
import { withoutBaseTypes } from '../vocabulary';

export const MDL_TYPE = 'org.iso.18013.5.1.mDL';
const PID_TYPE = /^(urn:eudi:pid:|(urn:)?eu\.europa\.ec\.eudi[.:]pid[.:])/i;

const ATTESTATIONS: AnchorKind[] = ['qeaa', 'pub-eaa'];

/** Every issuer of these kinds is listed, so a list's silence is a refusal. Other attestations need no listing. */
export const CLOSED_KINDS: AnchorKind[] = ['pid', 'mdl'];

function kindsOfType(type: string): AnchorKind[] {
  if (PID_TYPE.test(type)) return ['pid'];
  return type.toLowerCase() === MDL_TYPE.toLowerCase() ? ['mdl'] : ATTESTATIONS;
}

/** The kinds of listed service that may issue a credential of all these types. */
export function kindsOf(types: string[]): AnchorKind[] {
  const [first = ATTESTATIONS, ...others] = withoutBaseTypes(types).map(kindsOfType);
  return first.filter((kind) => others.every((kinds) => kinds.includes(kind)));
}
