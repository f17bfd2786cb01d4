import canonicalize from 'canonicalize';
import type { JsonObject } from '../records';
import { sha256 } from '../sha256';

const ANNOTATIONS = new Set(['title', 'description', 'default', 'deprecated', 'readOnly', 'writeOnly', 'examples']);

/**
 * The registry's id for a schema whose outside `$ref`s are already inlined. Every registry takes the `classic` form,
 * which quotes the canonical text once more before hashing it; newer ones take `plain` too.
 */
export function computeSchemaId(bundled: JsonObject, form: 'classic' | 'plain' = 'classic'): string {
  // As in the registry, these names go even where they name a property.
  const stripped: unknown = JSON.parse(
    JSON.stringify(bundled, (name, value) => (ANNOTATIONS.has(name) ? undefined : value)),
  );
  const canonical = canonicalize(stripped) ?? '';
  const hashed = form === 'classic' ? JSON.stringify(canonical) : canonical;
  return `0x${sha256(hashed)}`;
}
