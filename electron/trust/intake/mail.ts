import { TrustdeskError } from '@shared/errors/index';
import { TICKET_LIMITS } from '../limits';

export interface Mail {
  text?: string;
  html?: string;
  /** A mail that was forwarded whole is one of these. */
  attachments: { name: string; bytes: Uint8Array }[];
}

export async function openMail(bytes: Uint8Array, name: string): Promise<Mail> {
  const { default: PostalMime } = await import('postal-mime');
  const options = { forceRfc822Attachments: true, maxNestingDepth: 32, maxPartCount: TICKET_LIMITS.parts };
  const { text, html, attachments } = await PostalMime.parse(bytes, options).catch((cause: unknown) => {
    const message = `${name} has more than ${TICKET_LIMITS.parts} parts, or its parts or headers are too deep or long.`;
    throw new TrustdeskError('LIMIT_EXCEEDED', message, { cause, remedy: 'Save the attachment, and verify that.' });
  });
  return {
    text,
    html,
    attachments: attachments.map(({ filename, content }, index) => ({
      name: filename ?? `attachment ${index + 1}`,
      bytes: new Uint8Array(content as ArrayBuffer),
    })),
  };
}
