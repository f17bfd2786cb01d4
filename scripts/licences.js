// Writes docs/licences.md from the lock file.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { projectRoot } from './rooms.js';
import { readJson } from './set-up/run.js';

/** Development dependencies that still ship: inside the console's bundle, or as the desktop runtime. */
const BUNDLED = [
  '@fontsource-variable/inter',
  '@fontsource-variable/jetbrains-mono',
  '@lucide/vue',
  '@tanstack/vue-virtual',
  '@vueuse/core',
  'd3-hierarchy',
  'electron',
  'pinia',
  'reka-ui',
  'vue',
  'vue-router',
];

const INTRODUCTION = `# Licences of the dependencies

These packages ship with Trustdesk. Each carries its own licence text. \`node scripts/licences.js\` writes this page from
the lock file.

EBSI's schema packages (\`@cef-ebsi/vcdm1.1-*\`) are under the EUPL-1.2, and \`openpgp\` under the LGPL, which are
copyleft licences. They are used unchanged, as separate packages. EBSI's verification libraries are used by the tests alone, and do not ship.
`;

export function licencesPage() {
  const byLicence = new Map();
  for (const [folder, { name, dev, license }] of Object.entries(readJson('package-lock.json').packages)) {
    const installedAs = folder.split('node_modules/').at(-1);
    if (folder === '' || (dev && !BUNDLED.includes(installedAs))) continue;
    const licence = typeof license === 'string' ? license : 'Named in the package’s own licence file';
    byLicence.set(licence, (byLicence.get(licence) ?? new Set()).add(name ?? installedAs));
  }
  const sections = [...byLicence.keys()].sort().map((licence) => {
    const names = [...byLicence.get(licence)].sort().map((name) => `\`${name}\``);
    return `## ${licence}\n\n${names.join(', ')}\n`;
  });
  return [INTRODUCTION, ...sections].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(`${projectRoot}docs/licences.md`, licencesPage());
