import { z } from 'zod';
import type { TrustPolicy } from '../policy';
import { PolicyName, PolicySchema } from '../policy-schema';
import { FileHandle, NoInput, operation } from './operation';

export interface ListedPolicy {
  policy: TrustPolicy;
  /** It cannot be changed or removed. */
  builtIn: boolean;
  updatedAt?: string;
}

export interface Anchor {
  pem: string;
  subject: string;
  validUntil: string;
  /** SHA-256 of the certificate, in hex. */
  fingerprint: string;
}

const named = z.strictObject({ name: PolicyName });

export const policiesApi = {
  'policies.list': operation('read', NoInput).returns<ListedPolicy[]>(),
  /** Refuses a name that is taken, unless by the policy that this one `replaces`. */
  'policies.save': operation('write', { policy: PolicySchema, replaces: PolicyName.optional() }).returns<TrustPolicy>(),
  'policies.remove': operation('write', named).returns<null>(),
  /** Reads a policy from YAML or JSON, and saves nothing. */
  'policies.read': operation('read', { file: FileHandle }).returns<TrustPolicy>(),
  'policies.export': operation('read', named).returns<FileHandle>(),
  /** The certificates in a file (PEM or DER), or in a policy's `trustAnchors`. */
  'policies.anchors': operation(
    'read',
    z.union([z.strictObject({ file: FileHandle }), z.strictObject({ pems: PolicySchema.shape.trustAnchors.unwrap() })]),
  ).returns<Anchor[]>(),
};
