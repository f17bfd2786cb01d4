export const BUNDLE_FORMAT = 'trustdesk-bundle';

const BUNDLE_START = new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${BUNDLE_FORMAT}"`);

/** By its first characters alone. */
export const looksLikeBundle = (text: string): boolean => BUNDLE_START.test(text.slice(0, 200));
