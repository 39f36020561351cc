import type { TraceFormat } from '@cellcast/scenario';
import type { Row } from '../tables/row';
import type { Table } from '../tables/table';

/** Reads the time of each row of a log. */
export interface Clock {
  /** Seconds, or NaN for a time that cannot be read. Rows must come in file order. */
  read(row: Row): number;
  /** Whether its seconds count from 1970 in UTC, and not from some start of the log's own. */
  isCalendar: boolean;
  /** The column to blame for a NaN. */
  index: number;
}

export type TimedTable<R extends string> = Table<R | 'time' | 'date' | 'zone'>;

export type TimeFormat = Pick<TraceFormat, 'dateOrder' | 'timezone'>;
