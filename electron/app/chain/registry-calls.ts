import { ISSUER_TYPES } from '@ebsi/replies';
import type { Role } from '@shared/chain';
import type { IssuerType } from '@shared/report';
import type { Actor } from '@shared/review';
import type { OutputReference, TransactionStep } from '../jobs/proposal';

export const ISSUER_TYPE_OF = { root: 'RootTAO', tao: 'TAO', ti: 'TI' } as const satisfies Record<Role, IssuerType>;

export function roleOf(issuerType: string | undefined): Role | undefined {
  return (Object.keys(ISSUER_TYPE_OF) as Role[]).find((role) => ISSUER_TYPE_OF[role] === issuerType);
}

export const hexOf = (data: string | Uint8Array): string => `0x${Buffer.from(data).toString('hex')}`;

const NO_ATTRIBUTE = '0'.repeat(64);

interface Attribute {
  did: string;
  attributeId: string;
}

/** Reserves, revokes or reinstates an attribute. Each of the three empties its body. */
export function setTypeStep(
  title: string,
  signer: Actor,
  parent: Attribute,
  { did, attributeId }: Attribute,
  type: IssuerType,
): TransactionStep {
  const isRoot = type === 'RootTAO';
  return {
    kind: 'transaction',
    title,
    signer,
    call: {
      service: 'issuersRegistry',
      method: 'setAttributeMetadata',
      args: {
        did,
        revisionId: `0x${attributeId}`,
        issuerType: ISSUER_TYPES.indexOf(type),
        taoDid: isRoot ? did : parent.did,
        attributeIdTao: `0x${isRoot ? NO_ATTRIBUTE : parent.attributeId}`,
      },
    },
  };
}

/** The registry lets an issuer in with `tir_invite` until it has filed something, and with `tir_write` only after. */
export function fileStep(
  title: string,
  signer: Actor,
  attributeId: string,
  token: string | OutputReference,
  { isFirst }: { isFirst: boolean },
): TransactionStep {
  const attributeData = typeof token === 'string' ? hexOf(token) : { ...token, hex: true };
  return {
    kind: 'transaction',
    title,
    signer,
    call: {
      service: 'issuersRegistry',
      method: 'setAttributeData',
      args: { did: signer.did, attributeId: `0x${attributeId}`, attributeData },
    },
    ...(isFirst && { access: { scope: 'tir_invite', credential: token } }),
  };
}
