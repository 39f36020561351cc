# Written by `npm run grafana` from src/rules.ts.
groups:
  - name: cellcast
    rules:
      - record: area:cellcast_delivery_cost:mean5m
        expr: sum by (area) (rate(cellcast_delivery_cost_seconds_total[5m])) / on (area) group_left sum by (area) (rate(cellcast_area_clock_seconds_total[5m]))
      - record: area:cellcast_multicast_channels:fill_ratio
        expr: max by (area) (cellcast_multicast_channels) / (max by (area) (cellcast_multicast_channel_cap) > 0)
      - record: area:cellcast_multicast_airtime:fill_ratio
        expr: max by (area) (cellcast_multicast_bytes_per_second) / (max by (area) (cellcast_multicast_capacity_bytes_per_second) > 0)
      - record: area_cell:cellcast_unicast_airtime:fill_ratio
        expr: max by (area, cell) (cellcast_cell_unicast_airtime_ratio) / on (area) group_left max by (area) (cellcast_unicast_airtime_limit_ratio)
      - record: area:cellcast_blocked_requests:ratio5m
        expr: (sum by (area) (rate(cellcast_blocked_requests_total[5m])) - sum by (area) (rate(cellcast_out_of_coverage_requests_total[5m])) or sum by (area) (rate(cellcast_blocked_requests_total[5m]))) / ((sum by (area) (rate(cellcast_blocked_requests_total[5m])) - sum by (area) (rate(cellcast_out_of_coverage_requests_total[5m])) or sum by (area) (rate(cellcast_blocked_requests_total[5m]))) + sum by (area) (rate(cellcast_requests_total[5m])) > 0)
      - record: cluster:cellcast_rejected_requests:ratio5m
        expr: sum(rate(cellcast_rejected_requests_total[5m])) / (sum(rate(cellcast_rejected_requests_total[5m])) + (sum(rate(cellcast_requests_total[5m])) or vector(0)) > 0)
      - record: cluster:cellcast_queue_lag_seconds:p99_5m
        expr: histogram_quantile(0.99, sum by (le) (rate(cellcast_queue_lag_seconds_bucket[5m])))
      - alert: CellcastChannelCapSaturated
        expr: avg_over_time(area:cellcast_multicast_channels:fill_ratio[5m]) > 0.95 and area:cellcast_delivery_cost:mean5m > 2 * max by (area) (cellcast_lower_bound_cost)
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Area {{ $labels.area }} is at its channel cap and costs over twice the lower bound.
          action: Preview a higher cap or the pooled scheme on the dashboard, and apply the better.
      - alert: CellcastMulticastAirtimeSaturated
        expr: avg_over_time(area:cellcast_multicast_airtime:fill_ratio[5m]) > 0.95 unless on (area) cellcast_area_info{scheme="airtime"}
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Multicast fills the MBSFN subframes of area {{ $labels.area }}.
          action: More channels will not help; raise radio.subframes or radio.mcs.
      - alert: CellcastCellAirtimeSaturated
        expr: avg_over_time(area_cell:cellcast_unicast_airtime:fill_ratio[5m]) > 0.9 unless on (area) cellcast_area_info{scheme="airtime"}
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Cell {{ $labels.cell }} of area {{ $labels.area }} is nearly full of unicast.
          action: Move viewers to multicast with more channels, or leave unicast more subframes.
      - alert: CellcastCostOffPlan
        expr: abs(avg_over_time(area:cellcast_delivery_cost:mean5m[30m]) / (max by (area) (cellcast_planned_cost) > 0) - 1) > 0.25
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: The cost of area {{ $labels.area }} is more than 25% off its plan.
          action: Look for a fault; if there is none, correct the request rates or set delivery.replan.
      - alert: CellcastViewersBlocked
        expr: area:cellcast_blocked_requests:ratio5m > 0.01
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Area {{ $labels.area }} blocks more than 1% of its requests.
          action: Find the cells on the edge dashboard. If multicast blocks them, lower radio.subframes.
      - alert: CellcastQueueLag
        expr: cluster:cellcast_queue_lag_seconds:p99_5m > 0.5
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: The slowest 1% of jobs wait more than 500 ms for a stored answer.
          action: If store commits are slow, check Redis and its disk; otherwise add workers.
      - alert: CellcastSenderBehind
        expr: sum by (instance) (rate(cellcast_flute_packets_total{outcome!="sent"}[5m])) / (sum by (instance) (rate(cellcast_flute_packets_total[5m])) > 0) > 0.001 or max by (instance) (cellcast_flute_sender_stopped) == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Process {{ $labels.instance }} does not send all of its FLUTE packets in time.
          action: Its log names the cause. Give it more processor or fewer areas; viewers repair by unicast meanwhile.
      - alert: CellcastNotReady
        expr: cellcast_ready == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Process {{ $labels.instance }} is not ready.
          action: Ask its /readyz for the cause; it recovers by itself when the store is back.
      - alert: CellcastRequestsRefused
        expr: cluster:cellcast_rejected_requests:ratio5m > 0.01
        for: 6m
        labels:
          severity: critical
        annotations:
          summary: The controller itself turns away more than 1% of its requests.
          action: "See the refusals by reason on the health dashboard: overload, an outage, or a limit."
      - alert: CellcastAreaFailed
        expr: max by (area) (cellcast_area_up) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Area {{ $labels.area }} cannot be opened.
          action: GET the area for the cause. Restore a backup, or delete the area and add it again.
      - alert: CellcastProcessDown
        expr: up{job="cellcast"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Prometheus cannot scrape process {{ $labels.instance }}.
          action: Start it again, or check the address and the read token that Prometheus uses.
      - alert: CellcastNoApi
        expr: absent(cellcast_process_info{role!="worker"}) and on () count(cellcast_process_info)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Workers run, but no process that Prometheus reaches serves the API.
          action: Start a process with --role api, and read the log of the last one for why it ended.
      - alert: CellcastNoAreaServed
        expr: absent(cellcast_areas_owned > 0)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No process that Prometheus reaches is serving an area.
          action: Start a worker, or check that Prometheus scrapes the workers with the read token.
