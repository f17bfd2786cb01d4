import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import type { Workspace } from './workspace';

/** A plain web server for one folder, on loopback. `answer` replaces it while it is set. */
export async function staticHost(workspace: Workspace, folder: string) {
  const host = { url: '', answer: undefined as RequestListener | undefined };
  const server = createServer((request, response) => {
    if (host.answer) return host.answer(request, response);
    readFile(path.join(folder, path.basename(request.url ?? ''))).then(
      (content) => response.end(content),
      () => response.writeHead(404).end(),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  workspace.cleanups.push(() => {
    server.close();
    server.closeAllConnections();
  });
  host.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return host;
}
