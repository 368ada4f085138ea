# Example rules for Prometheus. The thresholds are starting points: set your own.
groups:
  - name: hotpath
    rules:
      - alert: HotpathDeadlock
        expr: hotpath_deadlocks > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Threads of {{ $labels.instance }} are deadlocked"
          description: "/actuator/hotpath/deadlocks names the threads and the locks."
      - alert: HotpathStuckCalls
        expr: hotpath_stuck_calls > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} calls on {{ $labels.instance }} are stuck"
          description: "/actuator/hotpath/inflight shows what they wait on."
      - alert: HotpathSlowRoute
        expr: |
          histogram_quantile(0.99, sum by (job, id, le) (rate(hotpath_route_duration_seconds_bucket[5m]))) > 1
          and sum by (job, id) (rate(hotpath_route_duration_seconds_count[5m])) > 0.5
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "The p99 of {{ $labels.id }} is {{ $value | humanizeDuration }}"
      - alert: HotpathFunctionErrors
        expr: |
          sum by (job, id) (rate(hotpath_function_errors_total[5m]))
          / (sum by (job, id) (rate(hotpath_function_duration_seconds_count[5m])) > 0.5) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of the calls of {{ $labels.id }} fail"
      - alert: HotpathQueueNearlyFull
        expr: hotpath_queue_queued / (hotpath_queue_capacity > 0) > 0.9
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The queue {{ $labels.id }} on {{ $labels.instance }} is {{ $value | humanizePercentage }} full"
      - alert: HotpathExecutorRejects
        expr: rate(hotpath_executor_rejected_total[5m]) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The executor {{ $labels.id }} on {{ $labels.instance }} rejects tasks"
      - alert: HotpathLockContention
        expr: rate(hotpath_lock_wait_seconds_sum[5m]) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "On average {{ $value | humanize }} threads wait for {{ $labels.id }} on {{ $labels.instance }}"
