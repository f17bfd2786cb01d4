import { z } from 'zod';

const Text = z.string().max(1024);
const FormatList = z.array(z.looseObject({ formatKey: Text }));
// FIWARE's configuration service lists the formats that the standard keys by name.
const Formats = z.preprocess(
  (formats) => {
    const list = FormatList.safeParse(formats).data;
    return list ? Object.fromEntries(list.map(({ formatKey, ...rest }) => [formatKey, rest])) : formats;
  },
  z.record(z.string(), z.record(z.string(), z.unknown())),
);
const Directive = z.enum(['required', 'preferred']);

const Field = z.object({
  id: Text.optional(),
  name: Text.optional(),
  purpose: Text.optional(),
  path: z.array(Text).min(1),
  optional: z.boolean().optional(),
  filter: z.record(z.string(), z.unknown()).optional(),
});

const InputDescriptor = z.object({
  id: Text.min(1),
  name: Text.optional(),
  purpose: Text.optional(),
  group: z.array(Text).optional(),
  format: Formats.optional(),
  constraints: z.object({ limit_disclosure: Directive.optional(), fields: z.array(Field).default([]) }).prefault({}),
});

const SubmissionRequirement = z.object({
  name: Text.optional(),
  purpose: Text.optional(),
  rule: z.enum(['all', 'pick']),
  count: z.int().min(1).optional(),
  min: z.int().min(0).optional(),
  max: z.int().min(1).optional(),
  from: Text.optional(),
  get from_nested() {
    return z.array(SubmissionRequirement).optional();
  },
});

/** DIF Presentation Exchange 2. */
export const PresentationDefinition = z.object({
  id: Text.default('default'),
  name: Text.optional(),
  purpose: Text.optional(),
  format: Formats.optional(),
  submission_requirements: z.array(SubmissionRequirement).optional(),
  input_descriptors: z.array(InputDescriptor).default([]),
});

const ClaimQuery = z.object({
  id: Text.optional(),
  path: z.array(z.unknown()),
  values: z.array(z.unknown()).optional(),
  intent_to_retain: z.boolean().optional(),
});

const CredentialQuery = z.object({
  id: Text,
  format: Text,
  multiple: z.boolean().optional(),
  meta: z.object({ vct_values: z.array(Text).optional(), type_values: z.array(z.array(Text)).optional() }).optional(),
  claims: z.array(ClaimQuery).optional(),
  claim_sets: z.array(z.array(Text)).optional(),
  require_cryptographic_holder_binding: z.boolean().optional(),
  trusted_authorities: z.array(z.object({ type: Text, values: z.array(Text) })).optional(),
});

/** The Digital Credentials Query Language of OpenID4VP. */
export const Dcql = z.object({
  credentials: z.array(CredentialQuery).default([]),
  credential_sets: z
    .array(
      z.object({ options: z.array(z.array(Text)), required: z.boolean().optional(), purpose: z.unknown().optional() }),
    )
    .optional(),
});

export type PresentationDefinition = z.output<typeof PresentationDefinition>;
export type InputDescriptor = z.output<typeof InputDescriptor>;
export type SubmissionRequirement = z.output<typeof SubmissionRequirement>;
export type Dcql = z.output<typeof Dcql>;
