import { protocol } from 'electron';
import type { RendererFile } from '@app/admin/console/renderer-files';

const SCHEME = 'app';
const HOST = 'trustdesk';

/** The renderer has an origin of its own. Under `file:` it would share one with every file on the disk. */
export const APP_URL = `${SCHEME}://${HOST}/`;

/** Must be called before Electron is ready. */
export function declareAppProtocol(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function serveRenderer(files: Map<string, RendererFile>): void {
  protocol.handle(SCHEME, ({ url }) => {
    const file = url.startsWith(APP_URL) ? files.get(new URL(url).pathname) : undefined;
    return file ? new Response(file.content, { headers: file.headers }) : new Response(null, { status: 404 });
  });
}
