import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Workspace } from './workspace';

/** The environment for a command whose clock is this far ahead. */
export function shiftedClock(workspace: Workspace, milliseconds: number) {
  const file = workspace.path('clock.mjs');
  writeFileSync(
    file,
    `const Real = Date, now = () => Real.now() + ${milliseconds};
    globalThis.Date = class extends Real {
      constructor(...args) { super(...(args.length ? args : [now()])); }
      static now = now;
    };`,
  );
  return { NODE_OPTIONS: `${workspace.env.NODE_OPTIONS} --import=${pathToFileURL(file)}` };
}
