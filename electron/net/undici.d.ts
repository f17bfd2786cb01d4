// The package's index also loads fetch, WebSocket, caches and mocks, which takes twice as long as starting Node.
declare module 'undici/lib/dispatcher/pool.js' {
  export { Pool as default } from 'undici';
}
