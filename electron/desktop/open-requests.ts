import path from 'node:path';
import type { FileExchange } from '@app/workspace/files/exchange';
import type { AppEvent } from '@shared/events';

const OFFER_SCHEME = 'openid-credential-offer:';

function screenFor(file: string): string {
  const name = path.basename(file).toLowerCase();
  if (/snapshot/.test(name)) return '/audit/snapshots';
  if (/invitation/.test(name)) return '/inbox/accept';
  return '/verify';
}

/** Opening only shows a screen with the file or link filled in. Nothing is fetched or signed until the user says so. */
export function navigationFor(target: string, files: FileExchange): AppEvent {
  if (target.startsWith(OFFER_SCHEME)) return { type: 'navigate', path: '/credentials/held', query: { offer: target } };
  const { id, name } = files.admit(target);
  return { type: 'navigate', path: screenFor(target), query: { file: id, name } };
}

/** Windows and Linux hand over files and links as arguments, among the program's own path and Chromium's switches. */
export function targetsIn(argv: readonly string[], folder: string, isPackaged: boolean): string[] {
  return argv
    .filter((arg) => !arg.startsWith('-'))
    .slice(isPackaged ? 1 : 2)
    .map((arg) => (arg.startsWith(OFFER_SCHEME) ? arg : path.resolve(folder, arg)));
}

/** Holds what the system asks us to open until the page is there to show it. */
export class OpenRequests {
  readonly #waiting: string[] = [];
  #deliver: ((target: string) => void) | undefined;

  add(...targets: string[]): void {
    if (this.#deliver) targets.forEach(this.#deliver);
    else this.#waiting.push(...targets);
  }

  deliverTo(deliver: (target: string) => void): void {
    this.#deliver = deliver;
    this.add(...this.#waiting.splice(0));
  }
}
