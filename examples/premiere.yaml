# A city on a premiere night: 19 sites at 20 MHz, and a film that comes out at 20:00.
# The carrier gives multicast no subframe by day, and takes them as the audience grows.
catalog: { videos: 200, length: 90min }
demand:
  rate: 0.035
  zipf: 0.9
  daily: { swing: 60%, peak: 21h }
  releases: [{ video: v1, at: 20h, rate: 0.3, halfLife: 2h }]
  viewers: { leave: 20%, speed: 30km/h, moving: 10% }
delivery: { scheme: airtime, replan: 2min, ahead: 30min }
radio:
  bandwidth: 20MHz
  subframes: auto
  mcs: auto
  layout: { sites: 19, wrap: true }
run: { duration: 30h }
