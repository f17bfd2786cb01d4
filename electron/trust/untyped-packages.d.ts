declare module 'secp256k1/bindings.js' {
  const native: typeof import('secp256k1');
  export default native;
}
