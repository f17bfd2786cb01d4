import { expect, it } from 'vitest';
import { readYaml } from '@app/workspace/files/read-yaml';

it('reads what was copied with its code fence, whatever its line ends', () => {
  const { document, fault } = readYaml('```yaml\r\nname: a\rtypes: [b]\r\n```\r\n', 'policy.yaml');
  expect([fault, document.toJS()]).toEqual([undefined, { name: 'a', types: ['b'] }]);
});

it('names the line of a repeated name at any depth', () => {
  const { fault } = readYaml('```\na: 1\nrules:\n  - a: 1\n    a: 2\n```', 'policy.yaml');
  expect(fault).toMatchObject({ code: 'DUPLICATE_KEY', line: 5 });
});
