import { type Board, BY_AREA, queriesFor } from './board';

const q = queriesFor(BY_AREA);
const cost = `sum(${q.cost})`;
const unicastCost = `sum(${q.mean('unicast_cost_seconds_total')})`;
const uncachedCost = `sum(${q.mean('uncached_cost_seconds_total')})`;
const lowerBound = `sum(${q.gauge('lower_bound_cost')})`;
const planned = q.gauge('planned_cost');

export const delivery: Board = {
  name: 'delivery',
  title: 'delivery cost',
  selector: BY_AREA,
  figures: [
    {
      title: 'Requests blocked',
      description:
        'In the worst area: requests in coverage whose cell was full or down. Costs and savings leave them out.',
      unit: 'percentunit',
      alarm: true,
      queries: { blocked: `max(${q.blockedShare})` },
    },
    {
      title: 'Blocked by multicast',
      description:
        'In the worst area: blocked, though plain unicast had room. Try fewer radio.subframes.',
      unit: 'percentunit',
      alarm: true,
      queries: { blocked: `max(${q.blockedByMulticastShare})` },
    },
    {
      title: 'Out of coverage',
      description: 'In the worst area: requests that no MCS reaches.',
      unit: 'percentunit',
      queries: { out: `max(${q.outOfCoverageShare})` },
    },
    {
      title: 'Viewers',
      description: 'Playing or paused.',
      unit: 'short',
      queries: { viewers: `sum(${q.gauge('viewers')})` },
    },
    {
      title: 'Cost',
      description: "Mbit/s from the origin and the caches, weighted by the scenario's prices.",
      unit: 'short',
      queries: { cost },
    },
    {
      title: 'Saved by multicast',
      description: "Of plain unicast's cost, for admitted viewers only, as if there were no cache.",
      unit: 'percentunit',
      queries: { saved: `1 - ${uncachedCost} / (${unicastCost} > 0)` },
    },
    {
      title: 'Saved by caches',
      description: "Of plain unicast's cost, for admitted viewers only, less the caches' fills.",
      unit: 'percentunit',
      queries: { saved: `(${uncachedCost} - ${cost}) / (${unicastCost} > 0)` },
    },
    {
      title: 'Above the lower bound',
      description: 'No scheme can cost less than the bound at the planned request rates.',
      unit: 'percentunit',
      queries: { above: `${cost} / (${lowerBound} > 0) - 1` },
    },
  ],
  charts: [
    {
      title: 'Cost, plan and bound',
      description: 'The plan is left out while a selected area is pooled, which has no formula.',
      unit: 'short',
      queries: {
        measured: cost,
        planned: `sum(${planned}) and count(${planned}) == count(${q.gauge('viewers')})`,
        'lower bound': lowerBound,
      },
    },
    {
      title: 'Cost against plain unicast',
      description: 'For admitted viewers. Multicast saves the upper gap, and the caches the lower.',
      unit: 'short',
      queries: { measured: cost, 'without caches': uncachedCost, 'plain unicast': unicastCost },
    },
    {
      title: 'Bandwidth by source and mode',
      description: 'Each transmission counts once, however many viewers take it.',
      unit: 'bps',
      stacked: true,
      queries: {
        '{{source}} {{mode}}': `8 * sum by (source, mode) (${q.mean('delivered_bytes_total', 'area, source, mode')})`,
        'cache refills': `8 * sum(${q.mean('cache_refill_bytes_total')})`,
      },
    },
    {
      title: 'Cost by area',
      description: "Each area's part of the cost.",
      unit: 'short',
      stacked: true,
      queries: { '{{area}}': q.cost },
    },
    {
      title: 'Multicast channels',
      description: 'On the air, against the cap.',
      unit: 'short',
      queries: {
        '{{area}}': q.gauge('multicast_channels'),
        '{{area}} cap': q.gauge('multicast_channel_cap'),
      },
    },
    {
      title: 'Requests',
      description: "Per second of the area's clock, so comparable with the scenario's demand.rate.",
      unit: 'reqps',
      queries: {
        '{{area}} admitted': q.mean('requests_total'),
        '{{area}} blocked': `${q.mean('blocked_requests_total')} - ${q.mean('out_of_coverage_requests_total')}`,
        '{{area}} out of coverage': q.mean('out_of_coverage_requests_total'),
      },
    },
  ],
};
