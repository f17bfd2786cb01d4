import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isObject } from '@trust/json';
import { OAuthError } from './errors';

/** One parameter of a query or a form. As in RFC 6749, an empty one is absent and a repeated one is refused. */
export function parameter(source: unknown, name: string, maxLength = 2048): string | undefined {
  const value = isObject(source) && Object.hasOwn(source, name) ? source[name] : undefined;
  if (value === undefined || value === null || value === '') return undefined;
  if (typeof value !== 'string') throw new OAuthError('invalid_request', `Give ${name} once, as text.`);
  if (value.length > maxLength)
    throw new OAuthError('invalid_request', `${name} is longer than ${maxLength} characters.`);
  return value;
}

export function wholeParameter(
  source: unknown,
  name: string,
  range: { min: number; max: number; absent: number },
): number {
  const text = parameter(source, name);
  if (text === undefined) return range.absent;
  if (/^\d{1,10}$/.test(text) && Number(text) >= range.min && Number(text) <= range.max) return Number(text);
  throw new OAuthError('invalid_request', `${name} must be a whole number from ${range.min} to ${range.max}.`);
}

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
