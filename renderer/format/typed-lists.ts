/** The items of a list that someone typed, without the spaces around them and without empty ones. */
export const listIn = (text: string, separator: string | RegExp = ','): string[] =>
  text.split(separator).flatMap((item) => item.trim() || []);

export const linesIn = (text: string): string[] => listIn(text, '\n');
