import { Buffer } from 'node:buffer';
import { decodeBase58, encodeBase58 } from '../base58';

/** Schemas that networks commonly hold, as `0x` ids. */
export const SCHEMA_IDS = {
  attestation: '0xbe77a21356835dc09d3d8149ea832ae0a4bae0ae9c869d18219ef8f4a74b4644',
  accreditation: '0xe06600f5231de2c115fac1c662bf5e307ea25c422c2796103e6cd008f3242691',
  statusList: '0x5c6bc6d5d778034f093c8aeb5f9381e3f0229d396b0f42d0ae7e14aab5856f99',
  presentation: '0xdacd5a6b1a92d5da622514b9c10cf208ccbc1ad7e1e7d9d80073d8416114024e',
  attestation2022: '0x23039e6356ea6b703ce672e7cfac0b42765b150f63df78e2bd18ae785787f6a2',
  /** Trustdesk's own, which the sandbox holds. */
  diploma: '0x42a60dda769ab32b520889142d589baeb01ae645264a8368d22a40861d3c592e',
} as const;

/** The ids of Core's schemas. A recording confirms the first, and the others come from a third party's client. */
export const CORE_SCHEMA_IDS = {
  attestation: '0xef484394a9c6622016a2e2e4eba7e093d96433474938fa2a70935697a139c5ec',
  accreditation: '0x681587430ce8ccbc2ce50cef00fb4fead1f381e2e1f2a3100f4d2a9f75c92e50',
  authorisation: '0x099f483f2d0d2a553995aa2891e8ff2e49be51dd9b2848ab440912d83652cea6',
} as const;

/** What accreditations on Core name: its own schemas, or their legacy v3 forerunners, as the recorded root does. */
export const CORE_ACCREDITATION_SCHEMA_IDS: readonly string[] = [
  ...Object.values(CORE_SCHEMA_IDS),
  '0xf57ce42cf29e90215221038f38d53041067970721b9ae9229accf21f8ff0542d',
  '0x97eea24e8b1ffc50b77ef794084d2ad9231842054fb7280e083b8d6ae87d9e47',
];

/** Takes `0x…`, bare hex or `z…`, and gives `0x` and 64 lower-case hex digits. */
export function normaliseSchemaId(id: string): string | undefined {
  const hex = /^(?:0x)?([0-9a-f]{64})$/i.exec(id)?.[1];
  if (hex) return `0x${hex.toLowerCase()}`;
  const bytes = id.startsWith('z') && id.length < 64 ? decodeBase58(id.slice(1)) : undefined;
  return bytes?.length === 32 ? `0x${bytes.toString('hex')}` : undefined;
}

/** The `z…` form, which the registry's lists and most credentials use. */
export function multibaseSchemaId(id: string): string {
  const hex = normaliseSchemaId(id);
  return hex ? `z${encodeBase58(Buffer.from(hex.slice(2), 'hex'))}` : id;
}

/** The `0x` id in a schema's URL or bare id, whichever host it names. */
export function schemaIdOf(urlOrId: string): string | undefined {
  return normaliseSchemaId(/(?:^|\/schemas\/)(\w+)\/?(?:$|[?#]|\/revisions\/)/.exec(urlOrId)?.[1] ?? '');
}
