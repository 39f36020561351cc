import type { Stream } from '@cellcast/video';
import type { LayoutScheme } from '../layout';
import type { BidPrices } from '../prices';
import type { TerminalSettings } from '../settings';
import type { Transmitter } from '../transmitter';
import type { Cells } from './cells';
import type { BookingLimits } from './limits';

/** What an area hands to each of its schedulers. */
export interface SchedulerContext {
  air: Transmitter;
  cells: Cells;
  prices: BidPrices;
  terminal: TerminalSettings;
  limits: BookingLimits;
  slotSeconds: number;
  schedulingPeriod: number;
  memorySeconds: number;
  /** Under the plan in force. */
  schemeOf(stream: Stream): LayoutScheme;
  /** Requests a second, as learnt so far. */
  rateOf(stream: Stream): number;
}
