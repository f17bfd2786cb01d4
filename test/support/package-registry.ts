import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import cacache from 'cacache';
import { projectRoot } from '../../scripts/rooms.js';

const SQLITE_BUILD = path.join(projectRoot, 'node_modules', 'better-sqlite3-node20');

/** An npm registry on loopback with exactly the locked packages, whose archives come from npm's own cache. */
export async function startPackageRegistry() {
  const cache = path.join(execFileSync('npm', ['config', 'get', 'cache'], { encoding: 'utf8' }).trim(), '_cacache');
  const locked = Object.entries<any>(JSON.parse(readFileSync(`${projectRoot}package-lock.json`, 'utf8')).packages)
    .filter(([folder, { integrity }]) => folder !== '' && integrity)
    .map(([folder, { dev, optional, peer, devOptional, ...entry }]) => ({
      name: folder.split('node_modules/').at(-1),
      ...entry,
    }));

  async function answer(route: string): Promise<string | Buffer> {
    // What SQLite's install script would download or compile.
    if (route.startsWith('prebuilt/')) {
      return execFileSync('tar', ['-cz', 'build/Release/better_sqlite3.node'], { cwd: SQLITE_BUILD, maxBuffer: 1e8 });
    }
    const [name, archive] = route.split('/-/');
    const versions = locked.filter((entry) => entry.name === name);
    const archiveOf = ({ version }: any) => `${name!.split('/').at(-1)}-${version}.tgz`;
    if (archive) return cacache.get.byDigest(cache, versions.find((entry) => archiveOf(entry) === archive).integrity);
    const manifests = versions.map((entry) => [
      entry.version,
      { ...entry, dist: { integrity: entry.integrity, tarball: `${url}/${name}/-/${archiveOf(entry)}` } },
    ]);
    return JSON.stringify({
      name,
      'dist-tags': { latest: versions[0].version },
      versions: Object.fromEntries(manifests),
    });
  }

  const server = createServer((request, response) => {
    answer(decodeURIComponent(request.url!.slice(1))).then(
      (body) => response.end(body),
      () => response.writeHead(404).end('{"error":"Not locked, or not in the npm cache. Run npm ci."}'),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    env: {
      npm_config_registry: url,
      npm_config_better_sqlite3_binary_host: `${url}/prebuilt`,
      // Or node-gyp would download the headers.
      npm_config_nodedir: path.resolve(process.execPath, '../..'),
    },
    close: () => (server.closeAllConnections(), server.close()),
  };
}
