import { CalendarClock } from '@lucide/vue';
import { defineExtension } from '@renderer/shell/define';

export default defineExtension({
  commands: [
    {
      title: 'Start or follow a campaign',
      keywords: 'renewals chase reminders sign again rotation',
      icon: CalendarClock,
      to: '/accredit?tab=campaigns',
    },
  ],
});
