title: RTT ranges with CPCS against their baselines
scenario: ../rtt-ranges.yaml
mode: cache
metric: byteHitRatio # all chunks are the same size, so this is the paper's hit ratio
vary:
  System:
    RTT + CPCS, β 2: { tiers.rtt.beta: 2 }
    RTT + CPCS, β 10: { tiers.rtt.beta: 10 }
    RTT + CPCS, β 50: { tiers.rtt.beta: 50 }
    LCE: { tiers.placement: lce }
    LCD: { tiers.placement: lcd }
    Fixed 0.1: { tiers.placement: fixed }
    ProbCache: { tiers.placement: probcache }
    ProbCache, no exponent: { tiers.placement: probcache, tiers.probCacheForm: paper }
    LCE + NRR: { tiers.placement: lce, tiers.forwarding: nearest }
    LCD + NRR: { tiers.placement: lcd, tiers.forwarding: nearest }
    ProbCache + NRR: { tiers.placement: probcache, tiers.forwarding: nearest }
    DASCache (approximation): { tiers.placement: dascache }
