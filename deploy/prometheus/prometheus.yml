global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [rules.yml]

scrape_configs:
  - job_name: linkpilot  # The rules and dashboards look for this name.
    static_configs:
      # One entry for each daemon, at its metrics.listen, with a `link` label of its own.
      - targets: ["127.0.0.1:8464"]
        labels: {link: emulated}
