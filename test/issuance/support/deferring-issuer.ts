/** One reply that serves as an issuer's metadata, its token and its deferred answer. Credentials wait at `/deferred`. */
export const deferringIssuer = (url: string, name: string, credentials: object[]) => ({
  issuer: url,
  credential_issuer: url,
  display: { name },
  credentials_supported: credentials,
  credential_endpoint: url,
  token_endpoint: url,
  deferred_credential_endpoint: `${url}/deferred`,
  access_token: 'token',
  acceptance_token: 'later',
});
