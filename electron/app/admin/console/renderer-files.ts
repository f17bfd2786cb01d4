import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { packageRoot } from '@app/workspace/installation';
import { CONTENT_SECURITY_POLICY } from '@shared/content-security-policy';
import { TrustdeskError } from '@shared/errors/index';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export interface RendererFile {
  content: Buffer<ArrayBuffer>;
  headers: Record<string, string>;
}

function listFiles(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' });
  } catch (cause) {
    throw new TrustdeskError('FILE_UNREADABLE', 'The console has not been built.', {
      cause,
      remedy: 'Run `npm run build`, then try again.',
    });
  }
}

/** The built renderer by URL path. A request is only ever looked up here, so it can name no other file. */
export function loadRendererFiles(folder = path.join(packageRoot, 'dist', 'renderer')): Map<string, RendererFile> {
  const files = new Map<string, RendererFile>();
  for (const name of listFiles(folder)) {
    const mediaType = MEDIA_TYPES[path.extname(name)];
    if (!mediaType) continue;
    files.set(name === 'index.html' ? '/' : `/${name.split(path.sep).join('/')}`, {
      content: readFileSync(path.join(folder, name)),
      headers: {
        'content-type': mediaType,
        'content-security-policy': CONTENT_SECURITY_POLICY,
        'cross-origin-opener-policy': 'same-origin',
        'cross-origin-resource-policy': 'same-origin',
        'referrer-policy': 'no-referrer',
        'x-content-type-options': 'nosniff',
      },
    });
  }
  return files;
}
