import { orNothing } from '@shared/errors';
import type { Particulars } from '@shared/names';
import { heldBy, statedAttributeId, type Credential } from '../formats/credential';
import { openJwt } from '../formats/jwt';
import { textOf } from '../json';
import { readParticulars } from '../particulars';
import type { Attribute } from '../records';
import { normaliseAttributeId } from '../references';

/** What the registry itself says of an attribute. Whether it counts is its state, which takes a verifier. */
export type Filing = 'filed' | 'invited' | 'revoked';

export function filingOf({ issuerType, body }: Attribute): Filing {
  if (issuerType === 'Revoked') return 'revoked';
  return body === '' ? 'invited' : 'filed';
}

/** What a token in the registry says, as the verifier reads it. Nothing in it is verified. */
export interface FiledBody extends Credential {
  holder?: string;
  /** The `kid` of its signature. */
  keyId?: string;
  particulars: Particulars;
  reservedAttributeId?: string;
}

/** Where it is made out to several, `did` says whose part is wanted. Undefined for what is no JWT credential. */
export function readFiledBody(token: string, did?: string): FiledBody | undefined {
  const opened = token === '' ? undefined : orNothing(() => openJwt(token));
  if (opened?.kind !== 'credential') return undefined;
  const { holders, subjects } = opened.credential;
  const holder = holders.find((one) => one === did) ?? holders[0];
  return Object.assign(heldBy(opened.credential, holder ?? ''), {
    holder,
    keyId: textOf(opened.content?.header?.kid),
    particulars: readParticulars(subjects.find(({ id }) => id === holder) ?? subjects[0]),
    reservedAttributeId: normaliseAttributeId(textOf(statedAttributeId(opened.credential, holder ?? '')) ?? ''),
  });
}
