const STORAGE_KEY = 'trustdesk.token';

/**
 * Moves the token from the address bar to storage, so that it stays out of history and screenshots.
 * A cookie would not do: it is sent to every other port on this computer.
 */
export function takeToken(): string {
  const url = new URL(location.href);
  const given = url.searchParams.get('token');
  if (!given) return localStorage.getItem(STORAGE_KEY) ?? '';
  localStorage.setItem(STORAGE_KEY, given);
  url.searchParams.delete('token');
  history.replaceState(history.state, '', url);
  return given;
}
