import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { recoverWith } from './api/use-action';
import AppShell from './shell/AppShell.vue';
import { extensions } from './shell/installed';
import { createConsoleRouter } from './shell/router';

recoverWith(extensions.flatMap(({ recover }) => recover ?? []));
createApp(AppShell).use(createPinia()).use(createConsoleRouter()).mount('#app');
