/** Where the console does what each command does. */
const COMMANDS_IN = {
  Organisations: 'accredit chain narrow reinstate reissue rename renew resume revoke transfer',
  Inbox: 'accept campaign invitation offer requests',
  Credentials: 'credential issue obtain present proxy schema status-list',
  Activity: 'journal tx',
  Verify: 'policy trust-list verify',
  Audit: 'case snapshot timestamp',
  Gateway: 'gateway serve',
  Settings: 'backup did handover identity network recovery sandbox token',
};

export type PlaceName = keyof typeof COMMANDS_IN;

const COMMAND = / (?:with|from) `trustdesk ([a-z-]+)[^`]*`| \(`trustdesk ([a-z-]+)[^`]*`\)/g;
const OPTION = / with --[a-z-]+| \((?:--[a-z]|TRUSTDESK_)[^()]*\)/g;
const ASIDE = / On the command line, .*?\.(?= [A-Z]|$)/g;

const placeOf = (command: string | undefined): PlaceName | undefined =>
  (Object.keys(COMMANDS_IN) as PlaceName[]).find((place) => COMMANDS_IN[place].split(' ').includes(command ?? ''));

/**
 * Advice is written once, for the command line, and is stored and sent in that form. It may name a command or a flag
 * in these ways only, which a test holds:
 *
 *     Retry the job with `trustdesk tx retry`.       Retry the job in Activity.
 *     Sign the list (`trustdesk status-list sign`).  Sign the list in Credentials.
 *     Give a later day with --expires.               Give a later day.
 *     Replace it (--replace).                        Replace it.
 *     Try again. On the command line, run it so.     Try again.
 */
export function inConsole(advice: string): string {
  return advice
    .replace(ASIDE, '')
    .replace(OPTION, '')
    .replace(COMMAND, (_, command?: string, bracketed?: string) => {
      const place = placeOf(command ?? bracketed);
      return place ? ` in ${place}` : '';
    });
}

/** The place to which `inConsole` sends the reader first. */
export function placeNamedIn(advice: string): PlaceName | undefined {
  const [, command, bracketed] = [...advice.replace(ASIDE, '').matchAll(COMMAND)][0] ?? [];
  return placeOf(command ?? bracketed);
}
