import { isAbsolute, relative } from 'node:path';
import { parseDocument } from 'yaml';
import { z } from 'zod';
import { scenarioSchema, valueAt } from '@cellcast/scenario';
import { resolveScenario } from './load';
import { withPaths } from './paths';
import { applySetting, parseSetting } from './settings';

const STARTER = `# A Cellcast scenario. Every key is optional, and the values here are the defaults.
# A bare number is in seconds, bit/s, bytes or requests/s. Paths are relative to this file.
# For help in an editor, run "cellcast init --schema cellcast.schema.json" and add the comment
# "yaml-language-server: $schema=cellcast.schema.json" as the first line.

seed: 1 # the same seed gives the same run

catalog:
  videos: 50 # named v1, v2, ... from the most popular
  # length: { min: 20min, max: 2h } # or one length for all; 1h if absent
  bitrate: 1Mbps
  # ladder: [400kbps, 1Mbps, 3Mbps] # or cumulative "layers", or a DASH or HLS "manifest"
  # file: titles.csv # your own videos: video, length, bitrate and perhaps rate

demand:
  rate: 0.6 # requests a second, all videos together
  zipf: 0.729 # skew of popularity
  # trace: log.csv # your own requests, in place of rate and zipf; "cellcast inspect" checks them
  # columns: { time: started_at, video: asset } # only where a header is not recognised
  # daily: { swing: 80%, peak: 21h } # a daily cycle

delivery:
  scheme: hmsc # uni, fb, hb, hmsc, joint or pooled
  channels: 200 # the cap on multicast channels
  # replan: 10min # learn the rates while running

cache:
  policy: segment # none, hot or segment
  size: 10% # of the catalogue, or bytes such as 500GB

# An LTE carrier. Without it, only the cap on channels binds.
# radio: { bandwidth: 10MHz, mcs: 16, subframes: 6, layout: { sites: 19, spacing: 500m } }

# Levels of caches between the base stations and the origin.
# tiers: { topology: tree, levels: 4, fanout: 2, size: 1%, placement: lce, eviction: lru }

cost:
  origin: 1 # of 1 Mbit/s from the origin
  cache: 0.001 # of 1 Mbit/s from the cache

run:
  duration: 24h # warm-up included; a trace runs whole
  # warmup: 2h # left out of the averages
`;

/** A scenario to start from, with the `KEY=VALUE` settings in it, for a file in `folder`. */
export function starterScenario(
  settings: readonly string[],
  folder: string,
  format: 'yaml' | 'json',
): string {
  const document = parseDocument(STARTER);
  const changes = settings.map(parseSetting);
  const changed = changes.reduce(applySetting, document.toJS());
  resolveScenario(changed, () => '--set');
  const data = withPaths(changed, (path) =>
    isAbsolute(path) || path.startsWith('~/') ? path : relative(folder, path),
  );
  if (format === 'json') return `${JSON.stringify(data, null, 2)}\n`;
  if (changes.length === 0) return STARTER;

  const original: unknown = document.toJS();
  for (const { path } of changes) {
    // Replacing no more than the starter lacks keeps its comments.
    const known = path.findIndex(
      (_, i) => typeof valueAt(original, path.slice(0, i + 1)) !== 'object',
    );
    const place = known < 0 ? path : path.slice(0, known + 1);
    const value = valueAt(data, place);
    if (value !== undefined)
      document.setIn(place, typeof value === 'object' ? document.createNode(value) : value);
    else if (document.hasIn(place)) document.deleteIn(place);
  }
  return document.toString({ lineWidth: 0 }).replace(', and the values here are the defaults', '');
}

/** Draft 7, which editors know best. */
export function scenarioJsonSchema(): object {
  const schema = scenarioSchema.extend({
    $schema: z.string().optional().describe('Where an editor finds this schema'),
  });
  return {
    title: 'Cellcast scenario',
    ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }),
  };
}
