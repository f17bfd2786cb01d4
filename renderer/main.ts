import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import { until } from '@vueuse/core';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { recoverWith } from './api/use-action';
import { removeLock } from './places/settings/keys/unlocking';
import AppShell from './shell/AppShell.vue';
import { createConsoleRouter } from './shell/router';
import { usePreferences } from './stores/preferences';

recoverWith(removeLock);
const app = createApp(AppShell).use(createPinia());
// The preferences say which screen comes first.
const preferences = usePreferences();
void until(() => preferences.ready)
  .toBe(true)
  .then(() => app.use(createConsoleRouter()).mount('#app'));
