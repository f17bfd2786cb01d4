import type { Facts } from '@shared/facts';
import type { Check, Report, Warning } from '@shared/report';

/** What a program would otherwise have to cut out of a sentence: a DID, a date, a URL, a hash or a quoted value. */
const PARTICULAR = /did:[a-z]+:\S|\d{4}-\d\d-\d\d|https?:\/\/|[\da-f]{40}|"[^"]*"|\[object /;
/** Examples and quoted words that are the same in every such message, and what a schema allows. */
const FIXED = /"(~|…|b64|ey|z)"|did:method:identifier|such as \S+|must be one of .*/g;
const LONGEST = 200 * '<U+E0001>'.length + 1;

function valuesOf({ inner, ...own }: Facts = {}): string[] {
  // A link's holder and id point into the report's chain, whatever the sentence calls it.
  const { did: _did, attributeId, ...others } = own;
  return [
    ...Object.values(attributeId ? others : own)
      .flat()
      .map(String),
    ...(inner ? valuesOf(inner.facts) : []),
  ];
}

function findingsIn({ checks, warnings, chain, credentials }: Report): (Check | Warning)[] {
  return [...checks, ...warnings, ...chain.flatMap((link) => link.checks), ...credentials.flatMap(findingsIn)];
}

/** Each way in which a report's facts and its messages disagree. */
export function breachesIn(report: Report): string[] {
  return findingsIn(report).flatMap(({ code, message, facts }) => {
    if (!code) return facts ? [`facts on a sound check: ${message}`] : [];
    const values = valuesOf(facts).sort((a, b) => b.length - a.length);
    const dids = JSON.stringify(facts ?? {}).match(/(?<="did":")[^"]+/g) ?? [];
    const rest = [...values.map((value) => `"${value}"`), ...dids, ...values].reduce(
      (text, value) => (value === '' ? text : text.replaceAll(value, '_')),
      message.replace(FIXED, ''),
    );
    return [
      ...values.filter((value) => !message.includes(value)).map((value) => `${value} is not in: ${message}`),
      ...values
        .filter((value) => value.length > LONGEST || /[\p{Cc}\p{Cf}]/u.test(value))
        .map(() => `unfit: ${message}`),
      ...(PARTICULAR.test(rest) ? [`no fact for: ${rest}`] : []),
    ];
  });
}
