export type Tone = 'good' | 'warn' | 'bad' | 'neutral' | 'info' | 'busy';
