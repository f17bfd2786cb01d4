import type { Component } from 'vue';
import type { Recovery } from '../api/use-action';

export const SECTIONS = ['Explore', 'Govern', 'Issue', 'Serve', 'Workspace'] as const;

/** The default export of `screens/<name>/screen.ts`. */
export interface Screen {
  /** A vue-router path, such as `/keys` or `/organisation/:did`. Its parameters become props. */
  path: string;
  title: string;
  icon: Component;
  /** Where the sidebar lists the screen. Without one, only links lead to it. */
  section?: (typeof SECTIONS)[number];
  order?: number;
  /** Other words that find it in the command palette. */
  keywords?: string;
  /** Whether it shows the chosen moment or snapshot rather than always the present. */
  followsViewpoint?: boolean;
  component: () => Promise<Component>;
}

export interface PaletteCommand {
  title: string;
  keywords?: string;
  icon?: Component;
  /** A command only leads somewhere: none may sign. */
  to: string;
}

/** The default export of `screens/<name>/extend.ts`: what an area adds to the parts that all share. */
export interface Extension {
  /** Each renders an `AttentionCard`, or nothing when nothing needs the user. */
  overviewCards?: Component[];
  /** Buttons in an organisation's header. Each gets the prop `did`. */
  organisationActions?: Component[];
  commands?: PaletteCommand[];
  /** Mounted once, for as long as the console is open. */
  dialogs?: Component[];
  /** Shown in the top bar, on every screen. */
  topBar?: Component[];
  recover?: Recovery;
}

export const defineScreen = (screen: Screen): Screen => screen;
export const defineExtension = (extension: Extension): Extension => extension;
