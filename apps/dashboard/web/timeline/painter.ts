import type { BurstDocument } from '@cellcast/wire';
import { canvasFont, colour } from '../common/dom';
import { ago, timeTicks } from '../common/format';
import { isOpening, type Scene, VIEWER_LANES } from './scene';

/** The share of the span that is drawn to the right of now. */
const AHEAD = 0.12;
const [HEADING, AXIS, GAP] = [26, 22, 6];
/** Room for a part's positions, and on a wide canvas for its kind too. */
const [NARROW_LABELS, WIDE_LABELS, WIDE_FROM] = [86, 146, 560];
const SMALLEST_LABEL_GAP = 13;
const THICKEST_BAR = 16;

interface Block {
  top: number;
  height: number;
}

function paintOf({ request, cached, from, to }: BurstDocument): string {
  return colour(
    `${cached > (to - from) / 2 ? 'cache' : 'origin'}-${request ? 'unicast' : 'multicast'}`,
  );
}

/** Draws one frame: channels above, viewers below, and time running from left to right. */
export class Painter {
  private readonly pen: CanvasRenderingContext2D;
  private readonly left: number;
  private readonly width: number;
  private readonly height: number;
  private readonly channels: Block;
  private readonly viewers: Block;

  constructor(
    canvas: HTMLCanvasElement,
    private readonly now: number,
    private readonly spanSeconds: number,
  ) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    this.left = this.width < WIDE_FROM ? NARROW_LABELS : WIDE_LABELS;
    const [across, down] = [this.width, this.height].map((size) =>
      Math.round(size * devicePixelRatio),
    );
    if (canvas.width !== across || canvas.height !== down)
      [canvas.width, canvas.height] = [across, down];
    this.pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    const room = this.height - 2 * HEADING - GAP - AXIS;
    this.channels = { top: HEADING, height: 0.56 * room };
    this.viewers = { top: 2 * HEADING + GAP + this.channels.height, height: 0.44 * room };
  }

  paint(scene: Scene, pooled: boolean): void {
    const { pen, width, height } = this;
    pen.clearRect(0, 0, width, height);
    pen.textBaseline = 'middle';
    this.frame(scene);

    pen.save();
    pen.beginPath();
    pen.rect(this.left, 0, width - this.left, height);
    pen.clip();
    if (pooled) this.segments(scene);
    else {
      this.causes(scene);
      this.passes(scene);
    }
    this.audience(scene);
    pen.restore();
    this.present();
  }

  private x(time: number): number {
    const share = (1 + (time - this.now) / this.spanSeconds) / (1 + AHEAD);
    return this.left + share * (this.width - this.left);
  }

  private text(text: string, x: number, y: number, align: CanvasTextAlign, tone = 'soft'): void {
    this.pen.textAlign = align;
    this.pen.fillStyle = colour(tone);
    this.pen.fillText(text, x, y);
  }

  private bar(start: number, end: number, middle: number, thickness: number, paint: string): void {
    // Ends far outside the canvas are cut, and a gap of a pixel parts one pass from the next.
    const left = Math.max(0, this.x(start));
    const length = Math.max(1.5, Math.min(this.width + 8, this.x(end)) - left - 1.5);
    this.pen.fillStyle = paint;
    this.pen.beginPath();
    this.pen.roundRect(left, middle - thickness / 2, length, thickness, 3);
    this.pen.fill();
  }

  private frame({ parts, lanes, arrivals }: Scene): void {
    const { pen, width, height, channels, viewers, spanSeconds } = this;
    pen.font = canvasFont(600);
    this.text('Multicast channels, by the part they carry', 0, HEADING / 2, 'left', 'ink');
    this.text('Viewers', 0, viewers.top - HEADING / 2, 'left', 'ink');
    pen.font = canvasFont();
    pen.fillStyle = colour('well');
    for (const block of [channels, viewers])
      pen.fillRect(this.left, block.top, width - this.left, block.height);

    for (const tick of timeTicks(spanSeconds, width / 110)) {
      const x = Math.round(this.x(this.now + tick));
      pen.fillStyle = colour('rule');
      for (const block of [channels, viewers]) pen.fillRect(x, block.top, 1, block.height);
      this.text(ago(tick), x, height - AXIS / 2 + 2, 'center', tick === 0 ? 'ink' : 'soft');
    }

    let labelled = -Infinity;
    for (const part of parts) {
      const top = channels.top + (part.lane * channels.height) / lanes;
      const middle = top + (part.lanes * channels.height) / lanes / 2;
      if (middle < labelled + SMALLEST_LABEL_GAP) continue;
      labelled = middle;
      this.text(part.label, this.left - 8, middle, 'right');
      if (part.kind && this.left === WIDE_LABELS) this.text(part.kind, 0, middle, 'left', 'ink');
    }
    const centre = (this.left + this.x(this.now)) / 2;
    if (lanes === 0)
      this.text('No channel on the air', centre, channels.top + channels.height / 2, 'center');
    if (arrivals.length === 0)
      this.text('Nobody is watching', centre, viewers.top + viewers.height / 2, 'center');
    this.viewerKey();
  }

  private viewerKey(): void {
    const { pen, viewers } = this;
    const y = (row: number): number => viewers.top + viewers.height / 2 + 20 * (row - 1);
    ['asks', 'unicast', 'listens'].forEach((key, row) => this.text(key, 22, y(row), 'left'));
    this.dot(8, y(0));
    pen.fillStyle = colour('cache-unicast');
    pen.fillRect(0, y(1) - 3, 16, 6);
    pen.fillStyle = colour('origin-multicast');
    pen.fillRect(0, y(2) - 0.5, 16, 1);
  }

  private dot(x: number, y: number): void {
    this.pen.fillStyle = colour('ink');
    this.pen.beginPath();
    this.pen.arc(x, y, 2.8, 0, 2 * Math.PI);
    this.pen.fill();
  }

  /** Ties each staggered channel to the viewer whose request started it. */
  private causes({ multicast, lanes, arrivals }: Scene): void {
    const { pen, channels } = this;
    pen.fillStyle = colour('edge');
    for (const { burst, lane } of multicast) {
      if (burst.start > this.now || !isOpening(burst)) continue;
      const cause = arrivals.find(({ at }) => Math.abs(burst.start - burst.from - at) < 1e-3);
      if (!cause) continue;
      const top = channels.top + ((lane + 0.5) * channels.height) / lanes;
      pen.fillRect(this.x(cause.at) - 0.5, top, 1, this.viewerY(cause.lane) - top);
    }
  }

  private viewerY(lane: number): number {
    return this.viewers.top + 2 + ((lane + 0.5) * (this.viewers.height - 4)) / VIEWER_LANES;
  }

  private passes({ multicast, lanes }: Scene): void {
    const pitch = this.channels.height / lanes;
    const full = Math.min(THICKEST_BAR, 0.72 * pitch);
    for (const { burst, lane } of multicast) {
      if (burst.start > this.now || burst.end < this.now - this.spanSeconds) continue;
      // A slow loop is thin, as it takes less of the carrier.
      const pace = Math.min(1, (burst.to - burst.from) / (burst.end - burst.start));
      const middle = this.channels.top + (lane + 0.5) * pitch;
      this.bar(burst.start, burst.end, middle, Math.max(1.5, full * pace), paintOf(burst));
    }
  }

  private segments({ multicast, lanes }: Scene): void {
    const { pen, channels } = this;
    const y = (lane: number): number => channels.top + 2 + (lane * (channels.height - 4)) / lanes;
    for (const { burst, lane, endLane = lane } of multicast) {
      if (burst.start > this.now || burst.end < this.now - this.spanSeconds) continue;
      if (endLane - lane < 0.6) {
        this.bar(burst.start, burst.end, y((lane + endLane) / 2), 3, paintOf(burst));
        continue;
      }
      // What an earlier plan still sends runs through several bands.
      pen.strokeStyle = paintOf(burst);
      pen.beginPath();
      pen.moveTo(this.x(burst.start), y(lane));
      pen.lineTo(this.x(burst.end), y(endLane));
      pen.stroke();
    }
  }

  private audience({ arrivals, unicast }: Scene): void {
    const { pen, viewers, now } = this;
    const pitch = viewers.height / VIEWER_LANES;
    const present = arrivals.filter(({ at, until }) => at <= now && until > now - this.spanSeconds);
    pen.globalAlpha = 0.3;
    for (const { at, until, lane } of present) {
      this.bar(at, Math.min(until, now), this.viewerY(lane), 1.2, colour('origin-multicast'));
    }
    pen.globalAlpha = 1;
    for (const { burst, lane } of unicast) {
      if (burst.start > now || burst.end < now - this.spanSeconds) continue;
      this.bar(burst.start, burst.end, this.viewerY(lane), 0.62 * pitch, paintOf(burst));
    }
    for (const { at, lane } of present) this.dot(this.x(at), this.viewerY(lane));
  }

  /** The line of now, and a veil over what is only planned. */
  private present(): void {
    const { pen, width } = this;
    const x = Math.round(this.x(this.now));
    for (const { top, height } of [this.channels, this.viewers]) {
      pen.globalAlpha = 0.7;
      pen.fillStyle = colour('card');
      pen.fillRect(x, top, width - x, height);
      pen.globalAlpha = 1;
      pen.fillStyle = colour('ink');
      pen.fillRect(x, top, 1, height);
    }
  }
}
