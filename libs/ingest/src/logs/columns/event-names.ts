import { spacedWords } from '../../tables/headers';

export const enum PlayerEvent {
  Start,
  /** Starts a play, or goes on with one. */
  Play,
  Pause,
  Resume,
  Stop,
  /** Such as a heartbeat. */
  During,
  Other,
}

const SUBJECT = '^((media|video|playback|player|stream|content|view|on) ?)*';
/** The best first: some players log "play" after each pause too. */
const STARTS = [
  `${SUBJECT}(play ?)?(start(ed)?|begin|first ?frame)$`,
  `${SUBJECT}play(ed)?$`,
  `${SUBJECT}playing$`,
  '^session ?start(ed)?$',
].map((source) => new RegExp(source));

const KINDS: [RegExp, PlayerEvent][] = [
  [
    new RegExp(
      `${SUBJECT}(session ?|play ?)?(stop(ped)?|end(ed)?|complete(d)?|finish(ed)?|destroy|exit|close(d)?|abandon(ed)?)$`,
    ),
    PlayerEvent.Stop,
  ],
  [new RegExp(`${SUBJECT}paused?$`), PlayerEvent.Pause],
  [new RegExp(`${SUBJECT}play$`), PlayerEvent.Play],
  [new RegExp(`${SUBJECT}(resumed?|unpause|playing)$`), PlayerEvent.Resume],
  [
    /heartbeat|(?<!in )progress|seek|buffer|stall|quartile|\bping\b|time ?update|bitrate/,
    PlayerEvent.During,
  ],
];

/** What an event does to a play that has begun. */
export function eventKindOf(name: string): PlayerEvent {
  const words = spacedWords(name);
  return KINDS.find(([kind]) => kind.test(words))?.[1] ?? PlayerEvent.Other;
}

/** Which of a log's events begins a play. */
export function startAmong(names: string[]): string | undefined {
  return STARTS.map((start) => names.find((name) => start.test(spacedWords(name)))).find(Boolean);
}

export function isEventName(name: string): boolean {
  return eventKindOf(name) !== PlayerEvent.Other || startAmong([name]) !== undefined;
}
