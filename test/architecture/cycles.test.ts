import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { alias, projectRoot } from '../../scripts/rooms.js';

type Import = [from: string, to: string];

const relative = (file: string) => path.relative(projectRoot, file).replaceAll(path.sep, '/');

/** Types and lazy imports count too: a reader has to follow them all the same. */
function importsOfSource(): Import[] {
  const files = ['electron', 'shared', 'renderer']
    .flatMap((top) => readdirSync(projectRoot + top, { recursive: true }).map((name) => path.join(top, String(name))))
    .filter((file) => /\.(ts|vue)$/.test(file))
    .map((file) => relative(projectRoot + file));
  const known = new Set(files);
  return files.flatMap((file) =>
    ts.preProcessFile(readFileSync(projectRoot + file, 'utf8')).importedFiles.flatMap(({ fileName }): Import[] => {
      const [room = '', ...rest] = fileName.split('/');
      const base = room.startsWith('.') ? path.join(projectRoot, path.dirname(file), room) : alias[room];
      const target = base && relative(path.join(base, ...rest));
      const found = [target, `${target}.ts`, `${target}/index.ts`].find((name) => known.has(name));
      return found ? [[file, found]] : [];
    }),
  );
}

/** The entries of the deepest folder that holds both files. */
function siblingsOf([from, to]: Import): Import {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((name, index) => name !== b[index]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

/** The imports that lead out of a folder and, through its siblings, back into it. */
function importsInCycles(imports: Import[]): string[] {
  const next = new Map<string, Set<string>>();
  for (const [from, to] of imports.map(siblingsOf)) next.set(from, (next.get(from) ?? new Set()).add(to));
  const reaches = (start: string, goal: string) => {
    const seen = new Set([start]);
    for (const entry of seen) next.get(entry)?.forEach((to) => seen.add(to));
    return seen.has(goal);
  };
  return imports.flatMap((edge) => {
    const [from, to] = siblingsOf(edge);
    return from !== edge[0] && reaches(to, from) ? edge.join(' → ') : [];
  });
}

it('finds a cycle between folders even where no file is in one', () => {
  const imports: Import[] = [
    ['x/a/1.ts', 'x/b/1.ts'],
    ['x/b/2.ts', 'x/c.ts'],
    ['x/c.ts', 'x/a/2.ts'],
    ['x/d/1.ts', 'x/a/1.ts'],
  ];
  expect(importsInCycles(imports)).toEqual(['x/a/1.ts → x/b/1.ts', 'x/b/2.ts → x/c.ts']);
});

it('no import cycle joins folders', () => {
  const imports = importsOfSource();
  expect(imports).toContainEqual(['electron/cli/program.ts', 'shared/errors/index.ts']);
  expect(imports.some(([from]) => from.endsWith('.vue'))).toBe(true);
  expect(importsInCycles(imports)).toEqual([]);
});
