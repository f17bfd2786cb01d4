import { readdirSync, readFileSync } from 'node:fs';

export const files = readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((name) => `docs/${name}`);
export const pages = ['README.md', 'CHANGELOG.md', ...files.filter((file) => file.endsWith('.md'))];
export const textOf = (page: string) => readFileSync(page, 'utf8');
