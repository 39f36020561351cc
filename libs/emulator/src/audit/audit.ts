import { AirRecord, type ListeningSpan } from './air-record';
import { type Intake, AuditedTerminal, type Sending } from './playback';

export interface AuditedBurst extends Sending {
  stream: number;
  request?: string;
  channel?: number;
  listeners?: string[];
}

export interface AuditedViewing {
  id: string;
  stream: number;
  at: number;
  from: number;
  to: number;
  /** The multicast that the terminal was told to take. The audit believes only the bursts. */
  windows: readonly ListeningSpan[] | 'listed' | 'any';
}

export interface Violation {
  viewing: AuditedViewing;
  kind: 'late' | 'receive' | 'buffer';
  /** The first late position, or the rate or buffer that was needed. */
  value: number;
}

/** Sums of many rates and lengths are right to this much. */
const LIMIT_TOLERANCE = 1e-3;

/** For each viewing, the start, end, from and to of each burst addressed to it. */
type Boxes = Map<string, number[]>;

class StreamRecord {
  readonly air = new AirRecord();
  readonly unicast: Boxes = new Map();
  readonly listed: Boxes = new Map();

  constructor(readonly lengthSeconds: number) {}
}

function post(boxes: Boxes, id: string, { start, end, from, to }: Sending): void {
  const box = boxes.get(id);
  if (box) box.push(start, end, from, to);
  else boxes.set(id, [start, end, from, to]);
}

/** Plays every viewer back from the bursts that were sent. It shares no code with the schedulers. */
export class Audit {
  /** The most that any terminal needed: multiples of the bitrate at once, and seconds of video stored. */
  peakReceive = 0;
  peakBufferSeconds = 0;
  private readonly streams: StreamRecord[] = [];
  private readonly playback = new AuditedTerminal();
  private waiting: AuditedViewing[] = [];
  private settledAt = 0;

  constructor(
    private readonly limits: { receive?: number; buffer?: number },
    private readonly lengthOf: (stream: number) => number,
    private readonly report: (violation: Violation) => void,
  ) {}

  /** Bursts must come in the order in which they end. */
  burst(burst: AuditedBurst): void {
    const record = this.recordOf(burst.stream);
    if (burst.request !== undefined) post(record.unicast, burst.request, burst);
    else if (burst.listeners) for (const id of burst.listeners) post(record.listed, id, burst);
    else record.air.add(burst, burst.channel ?? 0, this.settledAt - record.lengthSeconds);
  }

  /** Takes a viewing that is over. */
  viewing(viewing: AuditedViewing): void {
    this.waiting.push(viewing);
  }

  /** Checks the viewings so far. `onAir` is the multicast under way at `now`, of which only the past is used. */
  settle(now: number, onAir: readonly AuditedBurst[]): void {
    const open = onAir.filter(({ listeners }) => !listeners).sort((a, b) => a.end - b.end);
    const stillListed = new Set(onAir.flatMap(({ listeners }) => listeners ?? []));
    for (const burst of open) this.burst(burst);
    // One stream's viewers in a row find its bursts still in the processor's cache.
    this.waiting.sort((a, b) => a.stream - b.stream);
    this.waiting = this.waiting.filter((viewing) => {
      if (viewing.windows === 'listed' && stillListed.has(viewing.id)) return true;
      this.check(viewing);
      return false;
    });
    for (const burst of open) this.recordOf(burst.stream).air.retract();
    this.settledAt = now;
  }

  private check(viewing: AuditedViewing): void {
    const { id, at, from, to, windows } = viewing;
    const { playback } = this;
    const record = this.recordOf(viewing.stream);
    playback.begin(at, from, to);
    this.playBox(record.unicast, id, playback.unicast);
    if (windows === 'listed') this.playBox(record.listed, id, playback.multicast);
    else if (windows === 'any') record.air.playFirstCopies(playback, at, at + (to - from));
    else if (windows.length > 0) record.air.playWindows(playback, windows);

    const gap = playback.firstGap();
    if (gap !== undefined) this.report({ viewing, kind: 'late', value: gap });
    playback.measure();
    const { peakPace, peakBufferSeconds } = playback;
    const { receive = Infinity, buffer = Infinity } = this.limits;
    if (peakPace > receive + LIMIT_TOLERANCE)
      this.report({ viewing, kind: 'receive', value: peakPace });
    if (peakBufferSeconds > buffer + LIMIT_TOLERANCE)
      this.report({ viewing, kind: 'buffer', value: peakBufferSeconds });
    this.peakReceive = Math.max(this.peakReceive, peakPace);
    this.peakBufferSeconds = Math.max(this.peakBufferSeconds, peakBufferSeconds);
  }

  private playBox(boxes: Boxes, id: string, intake: Intake): void {
    const box = boxes.get(id);
    if (!box) return;
    boxes.delete(id);
    for (let offset = 0; offset < box.length; offset += 4) this.playback.take(intake, box, offset);
  }

  private recordOf(stream: number): StreamRecord {
    return (this.streams[stream] ??= new StreamRecord(this.lengthOf(stream)));
  }
}
