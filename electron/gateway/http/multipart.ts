import type { FastifyInstance, FastifyRequest } from 'fastify';
import { OAuthError } from './errors';

/** FIWARE's verifier reads a form in either encoding, and `curl -F` sends this one. */
export function acceptMultipartForms(app: FastifyInstance): void {
  app.addContentTypeParser(
    'multipart/form-data',
    { parseAs: 'string' },
    async ({ headers }: FastifyRequest, text: string) => {
      const form = await new Response(text, { headers: { 'content-type': headers['content-type'] ?? '' } })
        .formData()
        .catch(() => {
          throw new OAuthError('invalid_request', 'The form cannot be parsed.');
        });
      // A repeated field is no text, which `parameter` refuses.
      const fields = new Map<string, unknown>();
      form.forEach((value, name) => fields.set(name, fields.has(name) ? [] : value));
      return Object.fromEntries(fields);
    },
  );
}
