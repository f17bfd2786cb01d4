import { DOMParser } from '@xmldom/xmldom';
import { notAList } from './list';

export function parseXml(text: string): Element {
  // An entity could make the text that is read differ from the text that was signed, or grow without bound.
  if (/<!(DOCTYPE|ENTITY)/i.test(text)) throw notAList('has a DOCTYPE, which no trusted list may have');
  const refuse = () => {
    throw notAList('is cut off, or is not well-formed XML');
  };
  const parser = new DOMParser({ errorHandler: { warning: refuse, error: refuse, fatalError: refuse } });
  return parser.parseFromString(text, 'text/xml').documentElement ?? refuse();
}

/** The elements at the end of a path of local names, such as `SchemeInformation/TSLType`. */
export function allAt(from: Element | undefined, path: string): Element[] {
  const childrenOf = (parent: Element) => Array.from(parent.childNodes) as Element[];
  return path
    .split('/')
    .reduce(
      (parents, name) => parents.flatMap(childrenOf).filter(({ localName }) => localName === name),
      from ? [from] : [],
    );
}

export function textsAt(from: Element | undefined, path: string): string[] {
  return allAt(from, path).map(({ textContent }) => textContent?.trim() ?? '');
}

export function textAt(from: Element | undefined, path: string): string | undefined {
  return textsAt(from, path)[0] || undefined;
}
