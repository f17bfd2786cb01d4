const PREFIX = 'https://publications.europa.eu/resource/authority/atu/';

/** The EU and the rest of the EEA, by the three letters that the Publications Office gives them. */
const COUNTRIES = new Map(
  (
    'AUT:AT BEL:BE BGR:BG HRV:HR CYP:CY CZE:CZ DNK:DK EST:EE FIN:FI FRA:FR DEU:DE GRC:GR HUN:HU ISL:IS IRL:IE ' +
    'ITA:IT LVA:LV LIE:LI LTU:LT LUX:LU MLT:MT NLD:NL NOR:NO POL:PL PRT:PT ROU:RO SVK:SK SVN:SI ESP:ES SWE:SE'
  )
    .split(' ')
    .map((pair) => pair.split(':') as [string, string]),
);

const OTHER_SPELLINGS = new Map([
  ['EU', 'EUR'],
  ['EUROPE', 'EUR'],
  ['EL', 'GRC'],
]);

let regionNames: Intl.DisplayNames | undefined;

function countryName(code: string): string | undefined {
  const region = COUNTRIES.get(code);
  return region && (regionNames ??= new Intl.DisplayNames('en', { type: 'region' })).of(region);
}

/** `FIN` for the Publications Office's URI of Finland. Any other URI stays as it is. */
export function jurisdictionCode(uri: string): string {
  return uri.startsWith(PREFIX) ? uri.slice(PREFIX.length) : uri;
}

export function jurisdictionName(uri: string): string {
  const code = jurisdictionCode(uri);
  return code === 'EUR' ? 'Europe' : (countryName(code) ?? code);
}

/** What a form offers below some jurisdictions: these themselves, and for all of Europe each of its countries. */
export function jurisdictionChoices(limits: readonly string[]): string[] {
  const isEurope = limits.length === 0 || limits.includes(`${PREFIX}EUR`);
  return [...new Set([...limits, ...(isEurope ? ['EUR', ...COUNTRIES.keys()].map((code) => PREFIX + code) : [])])];
}

/** The URI for `FIN`, `fi`, `Finland`, a region's code such as `ESP_CAT`, or a URI. */
export function readJurisdiction(written: string): string | undefined {
  const text = written.trim();
  if (/^(https?:\/\/|urn:)[\x21-\x7e]+$/i.test(text)) return text;
  const upper = text.toUpperCase();
  if (/^[A-Z]{3}(_[A-Z0-9_]{1,30})?$/.test(upper)) return PREFIX + upper;
  const code =
    OTHER_SPELLINGS.get(upper) ??
    [...COUNTRIES].find(([country, region]) => region === upper || countryName(country)?.toUpperCase() === upper)?.[0];
  return code && PREFIX + code;
}
