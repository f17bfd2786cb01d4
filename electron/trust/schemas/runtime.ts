import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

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
      case 'ajv-formats/dist/formats':
        return load(name);
      default:
        throw new Error(`it needs ${name}`);
    }
  };
}
