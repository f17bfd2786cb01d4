import ts from 'typescript';
import { expect, it } from 'vitest';
import { projectRoot } from '../../scripts/rooms.js';

it('the type checker lets no other room import what reveals a key', () => {
  const { config } = ts.readConfigFile(`${projectRoot}tsconfig.json`, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, include: [] }, ts.sys, projectRoot);
  const resolves = (name: string) =>
    ts.resolveModuleName(name, `${projectRoot}electron/app/any.ts`, options, ts.sys).resolvedModule !== undefined;
  expect([resolves('@keys/private-key'), resolves('@keys/secrets')]).toEqual([true, false]);
});
