import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { licencesPage } from '../../scripts/licences.js';

const read = (file: string) => readFileSync(file, 'utf8');
const config = parse(read('electron-builder.yml'));

describe('electron-builder.yml', () => {
  const schema = createRequire(import.meta.url)('app-builder-lib/scheme.json');
  const validate = new Ajv({ strict: false, allErrors: true, validateFormats: false }).compile(schema);

  it("fits electron-builder's schema, which refuses a misspelt key", () => {
    expect(validate(config), JSON.stringify(validate.errors)).toBe(true);
    expect(validate({ ...config, electronFuses: { runAsNod: false } })).toBe(false);
  });

  it('names an icon that exists', () => {
    expect(existsSync(config.icon)).toBe(true);
  });
});

it('lists the licences of the locked packages (node scripts/licences.js writes the page)', () => {
  expect(read('docs/licences.md')).toBe(licencesPage());
});

it('locks no package to one registry', () => {
  expect(read('package-lock.json')).not.toContain('"resolved"');
});
