import { z } from 'zod';
import { insist, Rejection } from '../credentials/signature';
import type { ScopeRule } from './scopes';

const Descriptor = z.object({ id: z.string(), path: z.string(), format: z.string() });
const Submission = z.object({
  id: z.string(),
  definition_id: z.string(),
  descriptor_map: z.array(Descriptor.extend({ path_nested: Descriptor.optional() })),
});
export type Submission = z.output<typeof Submission>;

const MAPPING = 'Invalid Verifiable Presentation submission: ';

export function readSubmission(value: unknown): Submission {
  const parsed = Submission.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(
    ({ path, message }) =>
      `\n- Validation error. Path: '${['presentation_submission', ...path].join('.')}'. Reason: ${message}`,
  );
  throw new Rejection(`Invalid Presentation Submission:${faults.join('')}`);
}

export function requireMatchingIds(
  { definition_id: id, descriptor_map: map }: Submission,
  rule: ScopeRule & { name: string },
) {
  insist(
    id === `${rule.name}_presentation`,
    "Invalid Presentation Submission: definition_id doesn't match the expected Presentation Definition ID for the requested scope",
  );
  const wanted = rule.types && `${rule.name}_credential`;
  for (const { id } of map) {
    insist(id === wanted, `The presentation definition doesn't contain any input descriptor with the ID ${id}`);
  }
  insist(!wanted || map.length > 0, `Input descriptor ${wanted} is missing`);
}

/** The credentials that the submission points at. In 2023 a path could leave out `vp`. */
export function mappedCredentials<Item>({ descriptor_map: map }: Submission, held: Item[], lenient: boolean): Item[] {
  return map.map(({ format, path, path_nested: nested }, place) => {
    const unsupported = (given: unknown, field: string) =>
      `${MAPPING}format '${String(given)}' is not supported in 'descriptor_map[${place}].${field}'`;
    insist(path === '$', `${MAPPING}descriptor root path must be '$'`);
    insist(/^jwt_vp(_json)?$/.test(format), unsupported(format, 'format'));
    insist(nested && /^jwt_vc(_json)?$/.test(nested.format), unsupported(nested?.format, 'path_nested.format'));
    const [, vp, index] = /^\$(\.vp)?\.verifiableCredential\[(\d+)]$/.exec(nested.path) ?? [];
    insist(index && (vp || lenient), `${MAPPING}path_nested.path '${nested.path}' is not valid`);
    const credential = held[Number(index)];
    insist(credential, `${MAPPING}$.vp.verifiableCredential[${index}] not found`);
    return credential;
  });
}
