import type { PlanRow, WatchDocument } from '@cellcast/wire';
import { call, causeOf, remove, token } from './common/api';
import { byId, colour, element, setContent, setText } from './common/dom';
import { bytes, count, figure, position, videoName } from './common/format';
import type { Play } from './player';

const REFRESH_MS = 500;
const NEAR_SEGMENTS = 40;
const PLAYED_SHOWN = 10;
const WAYS: Record<string, string | undefined> = { m: 'multicast', p: 'patch', r: 'repair' };
const NEEDS_FLUTE =
  'This controller carries no video. Start it with --flute 127.0.0.1:40000 to watch here.';

let loadedPlayer: Promise<Play> | undefined;

function loadPlayer(): Promise<Play> {
  return (loadedPlayer ??= new Promise((resolve, reject) => {
    const script = Object.assign(element('script'), { src: 'player.js' });
    script.onload = () => resolve(Reflect.get(window, 'cellcastPlay'));
    script.onerror = (error) => {
      loadedPlayer = undefined;
      reject(error);
    };
    document.head.append(script);
  }));
}

interface Watched {
  area: string;
  row: PlanRow;
}

/** Plays a title through a receiver in the controller, and shows how each segment came. */
export class WatchPanel {
  carriesVideo = false;
  private watched?: Watched;
  /** Rises with each start and stop, so that an answer to an earlier one is let go. */
  private turn = 0;
  private id?: string;
  private stopPlayer?: () => void;
  private readonly video = byId<HTMLVideoElement>('player');
  private readonly loss = byId<HTMLSelectElement>('loss');

  constructor(chosen: () => Watched | undefined) {
    byId('watch').addEventListener('click', () => void this.start(chosen()));
    this.loss.addEventListener('change', () => void this.start(this.watched));
    byId('watch-stop').addEventListener('click', () => this.close());
    addEventListener('pagehide', () => this.close());
  }

  private async start(watched: Watched | undefined): Promise<void> {
    if (!watched) return;
    this.stop();
    const { turn } = this;
    const { area, row } = (this.watched = watched);
    setText('watch-title', `Watching ${videoName(row)}`);
    setText('watch-story', this.carriesVideo ? 'Asking for the video…' : '');
    setText('watch-error', this.carriesVideo ? '' : NEEDS_FLUTE);
    byId('watch-body').hidden = true;
    byId('watching').hidden = false;
    byId('watching').scrollIntoView({ block: 'nearest' });
    if (!this.carriesVideo) return;
    try {
      const play = await loadPlayer();
      const body = { video: row.id, area, quality: row.level, loss: Number(this.loss.value) };
      const reading = await call<WatchDocument>('watches', body);
      if (turn !== this.turn) return await remove(`watches/${reading.id}`);
      this.id = reading.id;
      this.attach(play, reading);
      await this.follow(reading, turn);
    } catch (error) {
      if (turn === this.turn) setText('watch-error', `Cannot watch: ${causeOf(error)}.`);
    }
  }

  private attach(play: Play, { id, playlist }: WatchDocument): void {
    const fail = (cause: string): void =>
      setText(
        'watch-error',
        `This page cannot play the title (${cause}). cellcast receive --port serves it to other players.`,
      );
    byId('watch-body').hidden = false;
    if (!playlist) return fail('it has no HLS form');
    this.stopPlayer = play(
      this.video,
      `v1/watches/${id}/files/${encodeURIComponent(playlist)}`,
      token.get(),
      fail,
    );
  }

  private async follow(first: WatchDocument, turn: number): Promise<void> {
    for (let reading = first; turn === this.turn;) {
      this.show(reading);
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
      if (turn === this.turn) reading = await call<WatchDocument>(`watches/${first.id}`);
    }
  }

  private show(reading: WatchDocument): void {
    const { segments, segmentSeconds, startupSeconds, stalls, error } = reading;
    const playing = Math.min(
      segments.length - 1,
      Math.floor(this.video.currentTime / segmentSeconds),
    );
    const first = Math.max(0, Math.min(playing - PLAYED_SHOWN, segments.length - NEAR_SEGMENTS));
    const cells = [...segments.slice(first, first + NEAR_SEGMENTS)].map((letter, i) => {
      const cell = element('li', WAYS[letter] ?? 'awaited');
      cell.title = `${position((first + i) * segmentSeconds)}: ${WAYS[letter] ?? 'not whole yet'}`;
      cell.ariaCurrent = String(first + i === playing);
      return cell;
    });
    setContent(byId('near-segments'), ...cells);
    this.paintAll(segments);
    setText('came-multicast', `Multicast ${bytes(reading.multicastBytes)}`);
    setText('came-patch', `Patch ${bytes(reading.unicastBytes)}`);
    setText('came-repair', `Repair ${bytes(reading.repairBytes)}`);
    setText(
      'watch-story',
      startupSeconds === null
        ? 'Waiting for the first segment to be whole…'
        : `A real receiver takes the packets. Start-up took ${figure(startupSeconds)} s, with ${count(stalls, 'stall')} since.`,
    );
    if (error) setText('watch-error', `The receiver has stopped: ${error}.`);
  }

  /** One pixel for each segment, which the style stretches. */
  private paintAll(segments: string): void {
    const canvas = byId<HTMLCanvasElement>('all-segments');
    const pixels = (canvas.width = Math.min(segments.length, 4096));
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    for (const [letter, way] of Object.entries(WAYS)) {
      context.fillStyle = colour(`came-${way}`);
      for (let x = 0; x < pixels; x++)
        if (segments[Math.floor((x * segments.length) / pixels)] === letter)
          context.fillRect(x, 0, 1, 1);
    }
  }

  private stop(): void {
    this.turn++;
    this.stopPlayer?.();
    if (this.id)
      remove(`watches/${this.id}`).catch((error: unknown) =>
        console.warn(`The watch will end by itself: ${causeOf(error)}`),
      );
    this.id = this.stopPlayer = undefined;
  }

  private close(): void {
    this.stop();
    byId('watching').hidden = true;
  }
}
