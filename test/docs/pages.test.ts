import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { files, pages, textOf } from './pages';

const proseOf = (page: string) => textOf(page).replace(/^```.*?^```/gms, '');

/** As GitHub makes them from headings. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const links = pages.flatMap((page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, target, anchor]) => ({
    page,
    file: target ? path.join(path.dirname(page), target) : page,
    anchor,
  })),
);

it('links only to files and headings that exist', () => {
  const broken = links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  const listed = links.filter(({ page }) => page === 'README.md').map(({ file }) => file);
  expect(pages.slice(1).filter((page) => !listed.includes(page))).toEqual([]);
});

it('keeps the guides together under 15,000 words', () => {
  const guides = pages.filter((page) => page.startsWith('docs/guides/')).map(textOf);
  expect(guides.join('\n').match(/\S+/g)!.length).toBeLessThan(15_000);
});

it('shows each picture, and keeps it under 150 kB', () => {
  const pictures = files.filter((file) => file.endsWith('.png'));
  const isShown = (picture: string) => links.some(({ file }) => file === picture);
  expect(pictures.filter((picture) => !isShown(picture) || statSync(picture).size >= 150_000)).toEqual([]);
});

it('names only source paths that exist in the architecture', () => {
  const withoutDataFolder = textOf('docs/architecture.md').replace(/^\| In `TRUSTDESK_HOME`.*?\n\n/ms, '');
  const named = [...withoutDataFolder.matchAll(/`(\w[\w./-]*(?:\/|\.[tj]s))`/g)];
  const exists = (name: string) => ['.', 'electron', 'electron/app'].some((base) => existsSync(path.join(base, name)));
  expect(named.length).toBeGreaterThan(50);
  expect(named.map(([, name]) => name!).filter((name) => !exists(name))).toEqual([]);
});
