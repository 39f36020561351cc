import { InputError } from '@cellcast/kit';
import type { KeyRecord } from './backend';

const BATCH_RECORDS = 1000;
const BATCH_BYTES = 4e6;

/** One piece of what a store holds, in a form that is the same for both stores. */
export type StoreRecord =
  | { type: 'registry'; revision: number; text: string }
  | { type: 'snapshot'; area: string; text: string }
  | { type: 'journal'; area: string; sequence: number; text: string }
  | ({ type: 'key'; expiresAt: number } & Required<KeyRecord>);

/** A store as a whole. Records of one type and area come in their order. */
export interface StoreContents {
  /** What was stored at one instant, while controllers go on writing. */
  read(): AsyncIterable<StoreRecord>;
  /** Refuses a store that holds a network, unless it may `replace` that. */
  write(
    records: AsyncIterable<StoreRecord>,
    options: { replace: boolean; bytes: number },
  ): Promise<void>;
}

/** Stands in a snapshot for what has been lost, so that the area is not restored as if it were whole. */
export const LOST_PART = 'lost before the backup';

export function sizeOfRecord(record: StoreRecord): number {
  return (record.type === 'key' ? record.answers : record.text).length;
}

export function noNetworkError(place: string): InputError {
  return new InputError(`${place} holds no network; name the store that the controller uses`);
}

export function takenError(place: string): InputError {
  return new InputError(
    `${place} holds a network already; restore into an empty store, or add --replace`,
  );
}

/** Groups that are worth one write each, and small enough for one. */
export async function* inBatches(
  all: AsyncIterable<StoreRecord>,
): AsyncIterable<{ records: StoreRecord[]; bytes: number }> {
  let batch = { records: [] as StoreRecord[], bytes: 0 };
  for await (const record of all) {
    batch.bytes += sizeOfRecord(record);
    if (batch.records.push(record) < BATCH_RECORDS && batch.bytes < BATCH_BYTES) continue;
    yield batch;
    batch = { records: [], bytes: 0 };
  }
  if (batch.records.length > 0) yield batch;
}
