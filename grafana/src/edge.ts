import { type Board, BY_AREA, queriesFor } from './board';

const q = queriesFor(BY_AREA);
const BY_TIER = 'area, tier';
const BY_CELL = 'area, cell';
const TIER = '{{area}} tier {{tier}}';
const CELL = '{{area}} {{cell}}';
const NO_RADIO = 'The scenario has no radio';

export const edge: Board = {
  name: 'edge',
  title: 'edge and radio',
  selector: BY_AREA,
  figures: [
    {
      title: 'Viewers blocked',
      description: 'In the worst area: requests in coverage whose cell was full or down.',
      unit: 'percentunit',
      alarm: true,
      queries: { blocked: `max(${q.blockedShare})` },
    },
    {
      title: 'Multicast capacity in use',
      description: 'In the fullest area: multicast on the air, of what its MBSFN subframes carry.',
      unit: 'percentunit',
      whenEmpty: NO_RADIO,
      queries: { used: `max(${q.multicastFill})` },
    },
    {
      title: 'Busiest cell',
      description:
        'Its unicast airtime, of what multicast leaves. At 100% it blocks viewers, unless it is sending ahead.',
      unit: 'percentunit',
      whenEmpty: NO_RADIO,
      queries: { used: `max(${q.cellFill})` },
    },
    {
      title: 'Active faults',
      description: 'Caches lost, cells down and caps cut.',
      unit: 'short',
      queries: { faults: `sum(${q.gauge('active_faults')})` },
    },
  ],
  charts: [
    {
      title: 'Multicast on the air',
      description: 'Against the capacity left after overhead.',
      unit: 'bps',
      whenEmpty: NO_RADIO,
      queries: {
        '{{area}}': `8 * ${q.gauge('multicast_bytes_per_second')}`,
        '{{area}} capacity': `8 * ${q.gauge('multicast_capacity_bytes_per_second')}`,
      },
    },
    {
      title: 'Unicast airtime by cell',
      description: 'The ten busiest cells, each against the airtime that multicast leaves it.',
      unit: 'percentunit',
      whenEmpty: NO_RADIO,
      queries: { [CELL]: `topk(10, ${q.cellFill})` },
    },
    {
      title: 'Mean airtime by cell',
      description:
        "The ten busiest cells' unicast, and the multicast in every cell, as shares of the carrier.",
      unit: 'percentunit',
      whenEmpty: NO_RADIO,
      queries: {
        [CELL]: `topk(10, ${q.mean('cell_unicast_airtime_seconds_total', BY_CELL)})`,
        '{{area}} multicast': q.mean('multicast_airtime_seconds_total'),
      },
    },
    {
      title: 'Airtime owed by cell',
      description:
        'The time that booked unicast will take. A cell blocks as this nears the length of a video.',
      unit: 's',
      whenEmpty: NO_RADIO,
      queries: { [CELL]: `topk(10, ${q.gauge('cell_backlog_seconds', BY_CELL)})` },
    },
    {
      title: 'Subframes and MCS',
      description: 'Those in force. A change waits until no admitted viewer would be late by it.',
      unit: 'short',
      whenEmpty: NO_RADIO,
      queries: {
        '{{area}} subframes': q.gauge('mbsfn_subframes'),
        '{{area}} MCS': q.gauge('multicast_mcs'),
        '{{area}} change waiting': q.gauge('carrier_change_pending'),
      },
    },
    {
      title: 'Sent ahead and never watched',
      description: 'Counted when a viewer leaves, pauses or seeks. delivery.ahead bounds it.',
      unit: 'bps',
      queries: { '{{area}}': `8 * ${q.mean('unwatched_bytes_total')}` },
    },
    {
      title: 'Handovers',
      description: 'Viewers who moved into another cell, each second.',
      unit: 'short',
      queries: { '{{area}}': q.mean('handovers_total') },
    },
    {
      title: 'Dropped viewers',
      description: 'Admitted and then cut off, each second.',
      unit: 'short',
      queries: {
        '{{area}}': q.mean('dropped_viewers_total'),
        '{{area}} out of coverage': q.mean('dropped_out_of_coverage_viewers_total'),
      },
    },
    {
      title: 'Viewers by cell',
      description: 'The ten fullest cells.',
      unit: 'short',
      queries: { [CELL]: `topk(10, ${q.gauge('cell_viewers', BY_CELL)})` },
    },
    {
      title: 'Blocked requests by cell',
      description: 'The ten cells that block the most, leaving out viewers with no coverage.',
      unit: 'reqps',
      queries: {
        [CELL]: `topk(10, ${q.mean('cell_blocked_requests_total', BY_CELL)} - ${q.mean('cell_out_of_coverage_requests_total', BY_CELL)})`,
      },
    },
    {
      title: 'Cache occupancy by tier',
      description: "Against the tier's capacity. Tier 1 is nearest the viewer.",
      unit: 'decbytes',
      queries: {
        [TIER]: q.gauge('cache_occupancy_bytes', BY_TIER),
        [`${TIER} capacity`]: q.gauge('cache_capacity_bytes', BY_TIER),
      },
    },
    {
      title: 'Hit ratio by tier',
      description: 'Of the lookups that got as far as the tier, the share that it served.',
      unit: 'percentunit',
      queries: { [TIER]: q.share('cache_hits_total', 'cache_lookups_total', BY_TIER) },
    },
    {
      title: 'Backhaul by tier',
      description: 'What comes into the tier from above.',
      unit: 'bps',
      queries: { [TIER]: `8 * ${q.mean('backhaul_bytes_total', BY_TIER)}` },
    },
    {
      title: 'Hops to the source',
      description: 'The mean over all lookups; the first cache is one hop away.',
      unit: 'short',
      queries: { '{{area}}': q.share('cache_hops_total', 'cache_draws_total') },
    },
  ],
};
