import type { z } from 'zod';
import { isObject, parseJson } from '@trust/json';

const VERSION = 1;

/** A JSON object that Trustdesk leaves on the ledger. Anyone can write one, so reading it proves nothing. */
export function ownFormat<Shape extends z.ZodObject>(name: string, shape: Shape) {
  const format = `trustdesk-${name}`;
  const readValue = (value: unknown): z.infer<Shape> | undefined =>
    isObject(value) && value.format === format && value.version === VERSION ? shape.safeParse(value).data : undefined;
  const text = (fields: z.infer<Shape>): string => JSON.stringify({ format, version: VERSION, ...fields });
  return {
    text,
    readValue,
    readText: (written: string) => readValue(parseJson(written)),
  };
}
