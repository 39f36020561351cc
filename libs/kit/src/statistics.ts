import { sum, sumOf } from './numbers';

// The 97.5th percentile of Student's t for 1 to 10 degrees of freedom.
const STUDENT_T = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

export function studentT(freedom: number): number {
  // Past the table, the Cornish-Fisher series is right to 0.002.
  return STUDENT_T[freedom - 1] ?? 1.96 + 2.372 / freedom + 2.823 / freedom ** 2;
}

/** The mean of independent samples, and half the width of its 95% interval (null for one sample). */
export function meanWithInterval(samples: readonly number[]): {
  mean: number;
  halfWidth: number | null;
} {
  const count = samples.length;
  const mean = sum(samples) / count;
  if (count < 2) return { mean, halfWidth: null };
  const variance = sumOf(samples, (sample) => (sample - mean) ** 2) / (count - 1);
  return { mean, halfWidth: studentT(count - 1) * Math.sqrt(variance / count) };
}

/** The value below which this share of the sorted values lie, interpolated between two. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low + (high - low) * (place % 1);
}

export function middleOf(values: readonly number[]): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}
