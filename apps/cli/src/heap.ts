import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** On a large machine V8 otherwise lets the heap grow to four times what is in use before it collects. */
export function limitHeapGrowth(percent: number): void {
  setFlagsFromString(`--heap-growing-percent=${percent}`);
}

const ROOMY_BYTES = 400e6;
const CHECK_MS = 200;

/** Lets a small heap grow freely, which is quicker, and a large one by 15% at a time. */
export function keepLargeHeapTight(): void {
  setInterval(() => {
    const factor = ROOMY_BYTES / getHeapStatistics().used_heap_size;
    limitHeapGrowth(Math.round(100 * (Math.min(4, Math.max(1.15, factor)) - 1)));
  }, CHECK_MS).unref();
}
