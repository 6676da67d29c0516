apiVersion: 1
providers:
  - name: linkpilot
    folder: linkpilot
    type: file
    options:
      path: /etc/grafana/dashboards
