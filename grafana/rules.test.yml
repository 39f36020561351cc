# promtool test rules grafana/rules.test.yml
# Each case holds a healthy series beside a sick one, and asks for silence before it asks for the alert.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: the mean cost does not depend on the speed of the clock
    interval: 1m
    input_series:
      - { series: 'cellcast_area_clock_seconds_total{area="fast"}', values: 0+1200x10 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="fast"}', values: 0+192000x10 }
    promql_expr_test:
      - expr: round(area:cellcast_delivery_cost:mean5m)
        eval_time: 10m
        exp_samples: [{ labels: '{area="fast"}', value: 160 }]

  - name: a full cap matters only far from the bound
    interval: 1m
    input_series:
      - { series: 'cellcast_multicast_channels{area="dear"}', values: 50x60 }
      - { series: 'cellcast_multicast_channel_cap{area="dear"}', values: 50x60 }
      - { series: 'cellcast_area_clock_seconds_total{area="dear"}', values: 0+60x60 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="dear"}', values: 0+39960x60 }
      - { series: 'cellcast_lower_bound_cost{area="dear"}', values: 102x60 }
      - { series: 'cellcast_multicast_channels{area="fine"}', values: 200x60 }
      - { series: 'cellcast_multicast_channel_cap{area="fine"}', values: 200x60 }
      - { series: 'cellcast_area_clock_seconds_total{area="fine"}', values: 0+60x60 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="fine"}', values: 0+9720x60 }
      - { series: 'cellcast_lower_bound_cost{area="fine"}', values: 102x60 }
    alert_rule_test:
      - { alertname: CellcastChannelCapSaturated, eval_time: 29m }
      - alertname: CellcastChannelCapSaturated
        eval_time: 35m
        exp_alerts:
          - exp_labels: { area: dear, severity: warning }
            exp_annotations:
              summary: Area dear is at its channel cap and costs over twice the lower bound.
              action: Preview a higher cap or the pooled scheme on the dashboard, and apply the better.

  - name: airtime
    interval: 1m
    input_series:
      - { series: 'cellcast_multicast_bytes_per_second{area="a"}', values: 98x60 }
      - { series: 'cellcast_multicast_capacity_bytes_per_second{area="a"}', values: 100x60 }
      - { series: 'cellcast_multicast_bytes_per_second{area="b"}', values: 90x60 }
      - { series: 'cellcast_multicast_capacity_bytes_per_second{area="b"}', values: 100x60 }
      - { series: 'cellcast_unicast_airtime_limit_ratio{area="a"}', values: 0.4x60 }
      - { series: 'cellcast_cell_unicast_airtime_ratio{area="a", cell="c1"}', values: 0.38x60 }
      - { series: 'cellcast_cell_unicast_airtime_ratio{area="a", cell="c2"}', values: 0.34x60 }
      # The airtime scheme fills both on purpose.
      - { series: 'cellcast_area_info{area="c", scheme="airtime"}', values: 1x60 }
      - { series: 'cellcast_multicast_bytes_per_second{area="c"}', values: 99x60 }
      - { series: 'cellcast_multicast_capacity_bytes_per_second{area="c"}', values: 100x60 }
      - { series: 'cellcast_unicast_airtime_limit_ratio{area="c"}', values: 0.9x60 }
      - { series: 'cellcast_cell_unicast_airtime_ratio{area="c", cell="c1"}', values: 0.9x60 }
    alert_rule_test:
      - { alertname: CellcastMulticastAirtimeSaturated, eval_time: 29m }
      - alertname: CellcastMulticastAirtimeSaturated
        eval_time: 31m
        exp_alerts:
          - exp_labels: { area: a, severity: warning }
            exp_annotations:
              summary: Multicast fills the MBSFN subframes of area a.
              action: More channels will not help; raise radio.subframes or radio.mcs.
      - { alertname: CellcastCellAirtimeSaturated, eval_time: 9m }
      - alertname: CellcastCellAirtimeSaturated
        eval_time: 11m
        exp_alerts:
          - exp_labels: { area: a, cell: c1, severity: warning }
            exp_annotations:
              summary: Cell c1 of area a is nearly full of unicast.
              action: Move viewers to multicast with more channels, or leave unicast more subframes.

  - name: a cost of 150 or 50 is off a plan of 100, and 120 is not
    interval: 1m
    input_series:
      - { series: 'cellcast_planned_cost{area="high"}', values: 100x70 }
      - { series: 'cellcast_area_clock_seconds_total{area="high"}', values: 0+60x70 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="high"}', values: 0+9000x70 }
      - { series: 'cellcast_planned_cost{area="low"}', values: 100x70 }
      - { series: 'cellcast_area_clock_seconds_total{area="low"}', values: 0+60x70 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="low"}', values: 0+3000x70 }
      - { series: 'cellcast_planned_cost{area="near"}', values: 100x70 }
      - { series: 'cellcast_area_clock_seconds_total{area="near"}', values: 0+60x70 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="near"}', values: 0+7200x70 }
    alert_rule_test:
      - { alertname: CellcastCostOffPlan, eval_time: 59m }
      - alertname: CellcastCostOffPlan
        eval_time: 65m
        exp_alerts:
          - exp_labels: { area: high, severity: warning }
            exp_annotations:
              summary: The cost of area high is more than 25% off its plan.
              action: &replan Look for a fault; if there is none, correct the request rates or set delivery.replan.
          - exp_labels: { area: low, severity: warning }
            exp_annotations:
              summary: The cost of area low is more than 25% off its plan.
              action: *replan

  - name: blocked viewers, from the tenth minute on
    interval: 1m
    input_series:
      - { series: 'cellcast_requests_total{area="a"}', values: 0+900x30 }
      - { series: 'cellcast_blocked_requests_total{area="a"}', values: 0x9 0+100x20 }
      - { series: 'cellcast_requests_total{area="remote"}', values: 0+900x30 }
      - { series: 'cellcast_blocked_requests_total{area="remote"}', values: 0+105x30 }
      - { series: 'cellcast_out_of_coverage_requests_total{area="remote"}', values: 0+100x30 }
      - { series: 'cellcast_requests_total{area="idle"}', values: 0x30 }
      - { series: 'cellcast_blocked_requests_total{area="idle"}', values: 0x30 }
    alert_rule_test:
      - { alertname: CellcastViewersBlocked, eval_time: 14m }
      - alertname: CellcastViewersBlocked
        eval_time: 18m
        exp_alerts:
          - exp_labels: { area: a, severity: critical }
            exp_annotations:
              summary: Area a blocks more than 1% of its requests.
              action: Find the cells on the edge dashboard. If multicast blocks them, lower radio.subframes.

  - name: half of the jobs take over a second, from the tenth minute on
    interval: 1m
    input_series:
      - { series: 'cellcast_queue_lag_seconds_bucket{le="0.1"}', values: 0+100x9 1000+50x20 }
      - { series: 'cellcast_queue_lag_seconds_bucket{le="1"}', values: 0+100x9 1000+50x20 }
      - { series: 'cellcast_queue_lag_seconds_bucket{le="+Inf"}', values: 0+100x30 }
    alert_rule_test:
      - { alertname: CellcastQueueLag, eval_time: 14m }
      - alertname: CellcastQueueLag
        eval_time: 18m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: The slowest 1% of jobs wait more than 500 ms for a stored answer.
              action: If store commits are slow, check Redis and its disk; otherwise add workers.

  - name: a short outage is silent, and a long one is not
    interval: 1m
    input_series:
      - { series: 'cellcast_ready{instance="w1"}', values: 1 1 0 1 1 0x5 }
      - { series: 'cellcast_areas_owned{instance="w1"}', values: 1 1 0 1 1 0x5 }
    alert_rule_test:
      - { alertname: CellcastNotReady, eval_time: 2m }
      - { alertname: CellcastNoAreaServed, eval_time: 2m }
      - alertname: CellcastNotReady
        eval_time: 8m
        exp_alerts:
          - exp_labels: { instance: w1, severity: critical }
            exp_annotations:
              summary: Process w1 is not ready.
              action: Ask its /readyz for the cause; it recovers by itself when the store is back.
      - alertname: CellcastNoAreaServed
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No process that Prometheus reaches is serving an area.
              action: Start a worker, or check that Prometheus scrapes the workers with the read token.

  - name: one sender skips a hundredth of its packets, one has stopped, and two are well
    interval: 1m
    input_series:
      - {
          series: 'cellcast_flute_packets_total{instance="slow", outcome="sent"}',
          values: 0+9900x10,
        }
      - {
          series: 'cellcast_flute_packets_total{instance="slow", outcome="skipped"}',
          values: 0+100x10,
        }
      - {
          series: 'cellcast_flute_packets_total{instance="well", outcome="sent"}',
          values: 0+9900x10,
        }
      - {
          series: 'cellcast_flute_packets_total{instance="well", outcome="skipped"}',
          values: 0+1x10,
        }
      - { series: 'cellcast_flute_packets_total{instance="idle", outcome="sent"}', values: 0x10 }
      - { series: 'cellcast_flute_packets_total{instance="idle", outcome="skipped"}', values: 0x10 }
      - { series: 'cellcast_flute_sender_stopped{instance="well"}', values: 0x10 }
      - { series: 'cellcast_flute_sender_stopped{instance="dead"}', values: 1x10 }
    alert_rule_test:
      - { alertname: CellcastSenderBehind, eval_time: 1m }
      - alertname: CellcastSenderBehind
        eval_time: 8m
        exp_alerts:
          - exp_labels: { instance: slow, severity: critical }
            exp_annotations:
              summary: Process slow does not send all of its FLUTE packets in time.
              action: Its log names the cause. Give it more processor or fewer areas; viewers repair by unicast meanwhile.
          - exp_labels: { instance: dead, severity: critical }
            exp_annotations:
              summary: Process dead does not send all of its FLUTE packets in time.
              action: Its log names the cause. Give it more processor or fewer areas; viewers repair by unicast meanwhile.

  - name: discovery drops the only API process in the tenth minute, and one that is listed dies
    interval: 1m
    input_series:
      - { series: 'cellcast_process_info{instance="w", role="worker"}', values: 1x20 }
      - { series: 'cellcast_process_info{instance="a", role="api"}', values: 1x9 stale }
      - { series: 'up{job="cellcast", instance="w"}', values: 1x20 }
      - { series: 'up{job="cellcast", instance="listed"}', values: 1x9 0x10 }
      - { series: 'up{job="other", instance="other"}', values: 0x20 }
    alert_rule_test:
      - { alertname: CellcastNoApi, eval_time: 11m }
      - alertname: CellcastNoApi
        eval_time: 13m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Workers run, but no process that Prometheus reaches serves the API.
              action: Start a process with --role api, and read the log of the last one for why it ended.
      - { alertname: CellcastProcessDown, eval_time: 11m }
      - alertname: CellcastProcessDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: { job: cellcast, instance: listed, severity: critical }
            exp_annotations:
              summary: Prometheus cannot scrape process listed.
              action: Start it again, or check the address and the read token that Prometheus uses.

  - name: refusals for one minute, and then from the twentieth on with no area left to count
    interval: 1m
    input_series:
      - { series: 'cellcast_requests_total{area="a"}', values: 0+600x19 stale }
      - {
          series: 'cellcast_rejected_requests_total{reason="unavailable"}',
          values: 0x4 600x14 1200+600x20,
        }
    alert_rule_test:
      - { alertname: CellcastRequestsRefused, eval_time: 9m }
      - { alertname: CellcastRequestsRefused, eval_time: 11m }
      - alertname: CellcastRequestsRefused
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: The controller itself turns away more than 1% of its requests.
              action: 'See the refusals by reason on the health dashboard: overload, an outage, or a limit.'

  - name: one area cannot be opened
    interval: 1m
    input_series:
      - { series: 'cellcast_area_up{area="well"}', values: 1x10 }
      - { series: 'cellcast_area_up{area="damaged"}', values: 1x4 0x5 }
    alert_rule_test:
      - { alertname: CellcastAreaFailed, eval_time: 5m }
      - alertname: CellcastAreaFailed
        eval_time: 7m
        exp_alerts:
          - exp_labels: { area: damaged, severity: critical }
            exp_annotations:
              summary: Area damaged cannot be opened.
              action: GET the area for the cause. Restore a backup, or delete the area and add it again.

  - name: no alert is even pending in two healthy hours, in which an area moves away and back
    interval: 1m
    input_series:
      - { series: 'up{job="cellcast", instance="a"}', values: 1x120 }
      - { series: 'cellcast_process_info{instance="a", role="api"}', values: 1x120 }
      - { series: 'cellcast_process_info{instance="w", role="worker"}', values: 1x120 }
      - { series: 'cellcast_ready{instance="a"}', values: 1x120 }
      - { series: 'cellcast_areas_owned{instance="w"}', values: 1x120 }
      - { series: 'cellcast_rejected_requests_total{reason="overloaded"}', values: 0+1x120 }
      - { series: 'cellcast_queue_lag_seconds_bucket{le="0.1"}', values: 0+100x120 }
      - { series: 'cellcast_queue_lag_seconds_bucket{le="+Inf"}', values: 0+100x120 }
      - { series: 'cellcast_flute_packets_total{instance="w", outcome="sent"}', values: 0+9900x120 }
      - { series: 'cellcast_flute_sender_stopped{instance="w"}', values: 0x120 }
      - { series: 'cellcast_area_up{area="a"}', values: 1x120 }
      - { series: 'cellcast_requests_total{area="a", instance="w"}', values: 0+600x50 stale }
      - {
          series: 'cellcast_requests_total{area="a", instance="v", opening="1"}',
          values: _x50 30000+600x2 stale,
        }
      - {
          series: 'cellcast_requests_total{area="a", instance="w", opening="2"}',
          values: _x52 31200+600x68,
        }
      - { series: 'cellcast_blocked_requests_total{area="a"}', values: 0+1x120 }
      - { series: 'cellcast_area_clock_seconds_total{area="a"}', values: 0+60x120 }
      - { series: 'cellcast_delivery_cost_seconds_total{area="a"}', values: 0+9720x120 }
      - { series: 'cellcast_planned_cost{area="a"}', values: 162x120 }
      - { series: 'cellcast_lower_bound_cost{area="a"}', values: 102x120 }
      - { series: 'cellcast_multicast_channels{area="a"}', values: 200x120 }
      - { series: 'cellcast_multicast_channel_cap{area="a"}', values: 200x120 }
      - { series: 'cellcast_multicast_bytes_per_second{area="a"}', values: 80x120 }
      - { series: 'cellcast_multicast_capacity_bytes_per_second{area="a"}', values: 100x120 }
      - { series: 'cellcast_unicast_airtime_limit_ratio{area="a"}', values: 0.4x120 }
      - { series: 'cellcast_cell_unicast_airtime_ratio{area="a", cell="c1"}', values: 0.2x120 }
    promql_expr_test:
      - { expr: 'count_over_time(ALERTS[2h])', eval_time: 2h, exp_samples: [] }
