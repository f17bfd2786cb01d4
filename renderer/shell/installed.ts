import { SECTIONS, type Extension, type Screen } from './define';

export const screens = Object.values(
  import.meta.glob<Screen>('../screens/*/screen.ts', { eager: true, import: 'default' }),
).sort((a, b) => (a.order ?? 100) - (b.order ?? 100));

export const extensions = Object.values(
  import.meta.glob<Extension>('../screens/*/extend.ts', { eager: true, import: 'default' }),
);

export const sections = SECTIONS.map((title) => ({
  title,
  screens: screens.filter(({ section }) => section === title),
})).filter((section) => section.screens.length > 0);

/** The address of a screen without its optional parameters. */
export function addressOf(screen: Screen): string {
  return screen.path.replace(/\/:.*$/, '');
}
