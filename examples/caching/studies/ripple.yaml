title: RippleCache against CE2 and ProbCache
scenario: ../ripple.yaml
mode: cache
seeds: 3
metric: meanBitrateMbps
vary:
  tiers.placement: [rippleclassic, ripplefinder, rippleprob, probcache, lce, planned] # the last is a control
  tiers.size: [0.625%, 1.25%, 2.5%] # ω of 0.1, 0.2 and 0.4
