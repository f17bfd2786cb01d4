import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BIN, Workspace } from '../support/workspace';
import { pages, textOf } from './pages';

/** A page's `sh` blocks as one script. A line may fail only if its comment says "invalid" or "exits N". */
function scriptOf(page: string) {
  const blocks = [...textOf(page).matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block);
  return blocks.join('').replace(/^(\S.*?) +# .*?(?:invalid|exits ([1-3])).*$/gm, (_line, command, status = '1') => {
    return `status=0; ${command} || status=$?; test $status = ${status}`;
  });
}

describe('the command examples', () => {
  it.each(pages.filter(scriptOf))('of %s run, in order, in a new workspace', async (page) => {
    const workspace = new Workspace();
    mkdirSync(workspace.path('bin'));
    writeFileSync(workspace.path('bin/trustdesk'), `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, {
      mode: 0o755,
    });
    const env = { ...workspace.env, PATH: `${workspace.path('bin')}:${process.env.PATH}` };
    const failure = await new Promise((resolve) => {
      const options = { cwd: workspace.folder, env, timeout: 170_000, maxBuffer: 1e8 };
      const child = execFile('bash', ['-exc', scriptOf(page)], options, (error, _out, log) =>
        resolve(error && log.slice(-1500)),
      );
      child.stdin?.end();
    });
    expect(failure).toBeNull();
  });
});
