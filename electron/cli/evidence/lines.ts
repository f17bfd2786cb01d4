import { PERMISSION_WORDS, type CaseEvent, type CaseFile, type CaseSummary, type LedgerTime } from '@shared/cases';
import type { Seen } from '@shared/copies';
import { plural } from '@shared/text';
import {
  accountText,
  ANCHOR_KINDS,
  timestampText,
  type RecordSummary,
  type RecordVersion,
  type Timestamp,
  type TimestampRecord,
} from '@shared/timestamps';
import { indent } from '../output';

const when = (condition: unknown, line: string): string[] => (condition ? [line] : []);

const missingLines = ({ missingSince }: Seen): string[] =>
  when(missingSince, `The network has not served it since ${missingSince}. This is the mirror's last copy.`);

export function timestampDetails({ algorithm, hash, transaction, anchor, note }: Timestamp): string[] {
  return indent([
    `${algorithm ?? 'hash'} ${hash}`,
    `transaction ${transaction}`,
    ...when(anchor, `Its sender calls it ${anchor && ANCHOR_KINDS[anchor]}.`),
    ...when(note, `Note: ${note}`),
  ]);
}

export const timestampLine = (timestamp: Timestamp): string =>
  `${timestamp.fileName ?? timestamp.hash}${timestamp.anchor ? ` (${ANCHOR_KINDS[timestamp.anchor]})` : ''}: ${timestampText(timestamp)}`;

export const recordLine = ({ id, title, versionCount, owners }: RecordSummary): string =>
  `${id}  ${title ?? 'Untitled'}: ${plural(versionCount, 'version')}, ${plural(owners.length, 'owner')}`;

function versionLines({ number, files, notes, info }: RecordVersion): string[] {
  return [
    `Version ${number}${files.length === 0 ? ', with no file left' : ''}`,
    ...indent([
      ...files.flatMap(({ hash, fileName, timestamp }) => [
        fileName ? `${fileName}  ${hash}` : hash,
        ...(timestamp ? [`  first timestamped ${timestampText(timestamp)}`] : []),
      ]),
      ...notes.map((note) => `Note: ${note}`),
      ...info.map((item) => `Info: ${JSON.stringify(item)}`),
    ]),
  ];
}

export function recordLines(record: TimestampRecord): string[] {
  return [
    recordLine(record),
    ...missingLines(record),
    ...record.owners.map((owner) => `Owner: ${accountText(owner)}${owner.did ? `, key ${owner.address}` : ''}`),
    ...record.formerOwners.map((owner) => `Former owner: ${accountText(owner)}`),
    ...record.versions.flatMap(versionLines),
  ];
}

type Namer = (did: string) => string;

function timeText({ at, source }: LedgerTime): string {
  const time = at?.replace('.000', '') ?? 'no date';
  return source === 'block' ? time : `${time} (the writer's own word)`;
}

export const caseLine = ({ id, title, creator, eventCount, missingSince }: CaseSummary, name: Namer): string =>
  `${id.slice(2, 10)}  ${title}: ${plural(eventCount, 'event')}, opened by ${name(creator)}${missingSince ? ', removed' : ''}`;

const DECISION_WORDS = {
  confirmed: 'The registry confirms this decision.',
  unconfirmed: 'It calls itself a decision, but the registry does NOT confirm it.',
};

function eventLines({ time, sender, title, text, origin, fileHash, decision }: CaseEvent, name: Namer): string[] {
  return [
    `${timeText(time)}  ${name(sender)}`,
    ...indent([
      title,
      ...(text?.split(/\r?\n/).map((line) => `| ${line}`) ?? []),
      ...when(origin && !decision, `Origin: ${origin}`),
      ...when(fileHash, `File: SHA-256 ${fileHash}`),
      ...(decision ? [DECISION_WORDS[decision]] : []),
    ]),
  ];
}

export function caseLines(file: CaseFile, name: Namer): string[] {
  const { id, title, description, creator, opened, about, accesses, events, decisions, replaces } = file;
  const lacking = decisions.filter(({ recorded }) => !recorded).length;
  return [
    `Case file ${id}`,
    `Title: ${title}`,
    ...(description?.split(/\r?\n/).map((line) => `| ${line}`) ?? []),
    `Opened at ${timeText(opened)} by ${name(creator)}`,
    ...(about ? [`About attribute ${about.attributeId} of ${name(about.did)}`] : []),
    ...missingLines(file),
    ...(replaces
      ? [`Warning: this id belonged to another case file, "${replaces.title}" by ${name(replaces.creator)}.`]
      : []),
    'Access:',
    ...indent(
      accesses.map(({ did, permission, grantedBy }) => {
        const grant = permission === 'creator' ? '' : `, granted by ${name(grantedBy)}`;
        return `${name(did)}: ${PERMISSION_WORDS[permission].toLowerCase()}${grant}`;
      }),
    ),
    events.length > 0 ? 'Events:' : 'No events.',
    ...indent(events.flatMap((event) => eventLines(event, name))),
    ...when(
      lacking,
      `${plural(lacking, 'decision is', 'decisions are')} not recorded yet: see \`trustdesk case decisions\`.`,
    ),
  ];
}
