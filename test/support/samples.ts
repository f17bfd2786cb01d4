import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Real public tokens, which lie beside the checkout and never in it. */
export const samplesFolder = fileURLToPath(new URL('../../../shared/samples/', import.meta.url));
export const samplesAreAbsent = !existsSync(samplesFolder);

if (samplesAreAbsent) console.warn('Skipping the tests on public samples: ../shared/samples is absent.');
