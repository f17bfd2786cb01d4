import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import type { FileExchange } from '@app/workspace/files/exchange';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

/**
 * Other accounts can read a program's arguments, so the browser is handed a private page that leads to the URL,
 * and not the URL with its token.
 */
export async function launchBrowser(url: string, files: FileExchange, onFailure: () => void): Promise<void> {
  const page = await files.offer('open.html', `<!doctype html><meta http-equiv="refresh" content="0; url=${url}">`);
  const opener = OPENERS[process.platform] ?? 'xdg-open';
  spawn(opener, [pathToFileURL(files.pathOf(page)).href], { stdio: 'ignore', detached: true })
    .once('error', onFailure)
    .unref();
}
