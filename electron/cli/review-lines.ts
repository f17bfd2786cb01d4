import { nameAndDid } from '@shared/chain-words';
import { feeText, shortfalls, type Fee } from '@shared/fee';
import type { DecodedCall, PinRequest, Review, ReviewStep } from '@shared/review';
import { plural } from '@shared/text';
import { indent } from './output';

const STEPS_SHOWN = 12;

const LONGEST_VALUE = 160;

const shorten = (text: string): string =>
  text.length > LONGEST_VALUE && !text.startsWith('did:')
    ? `${text.slice(0, LONGEST_VALUE / 2)}… (${plural(text.length, 'character')})`
    : text;

export function callLines({ registry, method, arguments: args }: DecodedCall, { whole = false } = {}): string[] {
  const show = whole ? (text: string) => text : shorten;
  const width = Math.max(0, ...args.map(({ name }) => name.length));
  return [
    `${registry}: ${method}`,
    ...args.map(({ name, type, value, meaning }) => {
      const text =
        meaning === undefined ? value : type.startsWith('bytes') ? `text: ${meaning}` : `${value} (${meaning})`;
      return `  ${name.padEnd(width)}  ${show(text)}`;
    }),
  ];
}

export function stepLines({ title, call, contract }: ReviewStep, position: number, whole = false): string[] {
  const [heading, ...args] = call ? callLines(call, { whole }) : [];
  const detail = heading ? [contract ? `${heading}, at ${contract}` : heading, ...args] : [];
  return [`${position + 1}. ${title}`, ...indent(detail, 3)];
}

const andMore = (count: number, what: string): string[] => (count > 0 ? [`… and ${plural(count, what)}`] : []);

export function reviewLines(review: Review, fee?: Fee | null, { whole = false } = {}): string[] {
  const shown = whole ? Infinity : STEPS_SHOWN;
  const { title, summary, network, signers, changes, warnings, steps, stepCount, transactionCount, reason } = review;
  const chain = network.chainId === undefined ? '' : `, chain ${network.chainId}`;
  const place =
    network.name === network.baseUrl ? network.name + chain : `${network.name} (${network.baseUrl}${chain})`;
  const changeLines = changes.map(({ subject, before = 'none', after = 'none' }) => `${subject}: ${before} → ${after}`);
  return [
    title,
    summary,
    '',
    `Network: ${place}${network.kind === 'production' ? ' PRODUCTION' : ''}`,
    ...signers.slice(0, STEPS_SHOWN).map((signer) => `Signer:  ${nameAndDid(signer)}`),
    ...andMore(signers.length - STEPS_SHOWN, 'more signer'),
    ...(fee ? [`Fee:     ${feeText(fee)}`] : []),
    ...(reason ? [`Reason:  ${reason}`] : []),
    ...(changes.length > 0 ? ['Changes:', ...indent(changeLines)] : []),
    `${plural(stepCount, 'step')}, ${plural(transactionCount, 'transaction')}:`,
    ...indent([
      ...steps.slice(0, shown).flatMap((step, index) => stepLines(step, index, whole)),
      ...andMore(stepCount - shown, 'more step'),
    ]),
    ...[...warnings, ...(fee ? shortfalls(fee) : [])].map((warning) => `Warning: ${warning}`),
  ];
}

export function pinLines({ registry, chainId, contract, expected }: PinRequest): string[] {
  return [
    `This is the first write to ${registry} on this network. Compare these with what its operator publishes:`,
    `  Chain id  ${chainId}`,
    `  Contract  ${contract}`,
    expected
      ? `Warning: Trustdesk knows this registry at another address, ${expected}.`
      : 'From now on, a transaction for any other is refused.',
  ];
}
