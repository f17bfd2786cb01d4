import { fullFormats } from 'ajv-formats/dist/formats.js';
import { createRequire } from 'node:module';
import { PLAIN_DATE_TIME } from '../time';

const load = createRequire(import.meta.url);

interface Formats {
  uri(text: string): boolean;
  'date-time': { validate(text: string): boolean };
}

/** DIDs, URNs and plain URLs. All of them pass the full expression, which takes ten milliseconds to compile. */
export const PLAIN_URI = /^[a-z]+:(?:\/\/[\w.-]+(?::\d+)?\/)?[\w.:~-][\w.:~/-]*(?:#[\w.:~-]*)?$/;

function formatsOf(fullFormats: Formats): Formats {
  const { uri, 'date-time': dateTime } = fullFormats;
  return {
    ...fullFormats,
    uri: (text) => PLAIN_URI.test(text) || uri(text),
    'date-time': { ...dateTime, validate: (text) => PLAIN_DATE_TIME.test(text) || dateTime.validate(text) },
  };
}

/** The `require` of generated validators: the few small helpers that ajv's code calls, and nothing else. */
export function runtimeOf(spend: (steps: number) => void): (name: string) => unknown {
  return (name) => {
    switch (name) {
      case 'ajv/dist/runtime/equal': {
        const { default: equal } = load(name) as { default: (a: unknown, b: unknown) => boolean };
        // `uniqueItems` compares every pair.
        return { default: (a: unknown, b: unknown) => (spend(1), equal(a, b)) };
      }
      case 'ajv/dist/runtime/ucs2length':
        return load(name);
      case 'ajv-formats/dist/formats':
        return { fullFormats: formatsOf(fullFormats as Formats) };
      default:
        throw new Error(`it needs ${name}`);
    }
  };
}
