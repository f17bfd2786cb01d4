export type AppEvent =
  /** Stored data changed, in this process or another: screens read theirs again. */
  | { type: 'changed' }
  /** Another network is selected: nothing on screen still holds. */
  | { type: 'network' }
  | { type: 'notice'; title: string; body: string }
  /** The menu or the operating system asks for a screen, perhaps with a file or a link to open there. */
  | { type: 'navigate'; path: string; query?: Record<string, string> };
