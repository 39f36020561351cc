# A made-up town, from a planner's list with a row for each sector. Seven sites send the multicast
# in step, and the eight around them interfere.
radio:
  bandwidth: 20MHz
  subframes: 1
  mcs: 10
  layout: { sites: inputs/sites.csv, centre: T01, radius: 800m }
demand: { rate: 0.02 }
