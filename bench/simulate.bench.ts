import type { Finding } from './benchmark';
import { simulateUsage, timeRatio, type Usage } from './child-usage';
import { withTraceFile } from './trace-file';

async function replay(rows: number, videos: number, requestsPerSecond: number): Promise<Usage> {
  const usage = await withTraceFile({ rows, videos, requestsPerSecond }, (path) =>
    simulateUsage([`demand.trace=${path}`]),
  );
  if (usage.requests !== rows) throw new Error(`${usage.requests} of ${rows} rows were served`);
  return usage;
}

export async function run(): Promise<Finding[]> {
  const hmscDay = await simulateUsage([]);
  const pooledDay = await simulateUsage(['delivery.scheme=pooled']);
  const busyDay = await simulateUsage(['delivery.scheme=pooled', 'demand.rate=6']);
  const findings = [
    timeRatio('A pooled day / an HMSC day', pooledDay, hmscDay, 8),
    timeRatio('Ten times the pooled requests / that day', busyDay, pooledDay, 12),
  ];
  for (const [videos, rate] of [
    [50, 0.6],
    [2000, 20],
  ]) {
    const [million, tenMillion] = [
      await replay(1e6, videos, rate),
      await replay(1e7, videos, rate),
    ];
    findings.push(
      timeRatio(
        `Ten million rows / one million (${videos} videos, ${rate}/s)`,
        tenMillion,
        million,
        12,
      ),
      {
        name: '  peak memory / 500 MB',
        value: tenMillion.peakMegabytes / 500,
        atMost: 1,
        detail: `${tenMillion.peakMegabytes.toFixed(0)} MB`,
      },
    );
  }
  return findings;
}
