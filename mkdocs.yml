site_name: Gridtally
site_description: Who owes what for the grid
site_dir: build/site
use_directory_urls: false
theme:
  name: material
  font: false # nothing is fetched from elsewhere
  features: [navigation.tabs, navigation.footer, search.highlight, content.code.copy]
extra_css: [site.css]
plugins: [search]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, { toc: { permalink: true } }]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - Tutorials:
      - tutorial/console.md
      - tutorial/first-period.md
      - tutorial/a-year.md
  - How-to:
      - Your data:
          - how-to/set-up-a-market.md
          - how-to/read-a-grid-file.md
          - how-to/read-a-meter-file.md
      - Settling:
          - how-to/send-periods.md
          - how-to/deliver-every-hour.md
          - how-to/change-the-terms.md
          - how-to/correct-a-bill.md
          - how-to/void-a-period.md
      - Billing:
          - how-to/bill-a-month.md
          - how-to/answer-a-dispute.md
          - how-to/export.md
      - Analysis:
          - how-to/compare-tariffs.md
          - how-to/set-loss-factors.md
          - how-to/settle-between-zones.md
          - how-to/recover-annual-costs.md
      - Programs:
          - how-to/use-python.md
          - how-to/receive-webhooks.md
          - how-to/write-a-plug-in.md
      - Operations:
          - how-to/deploy.md
          - how-to/give-access.md
          - how-to/watch-the-service.md
          - how-to/back-up-and-upgrade.md
  - Bills and methods:
      - Principles:
          - concepts.md
          - methods/README.md
          - methods/comparing.md
          - methods/shared-rules.md
      - Any charge:
          - methods/pro-rata.md
          - methods/tracing.md
      - Loss:
          - methods/itl.md
          - methods/loss-factors.md
          - methods/zbus.md
          - methods/modified-zbus.md
          - methods/conductor-renting.md
      - Usage and cost:
          - methods/ebe.md
          - methods/marginal-participation.md
          - methods/contract-path.md
          - methods/electrical-distance.md
          - methods/optimal-tracing.md
      - TRM:
          - methods/contingency.md
          - methods/uncertainty.md
      - Games:
          - methods/games.md
          - methods/shapley.md
          - methods/aumann-shapley.md
          - methods/nucleolus.md
  - Reference:
      - Terms and fields:
          - reference/glossary.md
          - reference/submission.md
          - reference/tariff.md
          - reference/statement.md
      - Files:
          - reference/meter-files.md
          - reference/grid-files.md
          - reference/psse.md
          - reference/other-grids.md
      - Records:
          - reference/settlements.md
          - reference/register.md
          - reference/billing.md
          - reference/studies.md
          - reference/factor-sets.md
          - reference/zones.md
      - Interfaces:
          - reference/console.md
          - reference/api.md
          - reference/commands.md
          - reference/library.md
          - reference/settings.md
  - About:
      - validation.md
      - performance.md
      - architecture.md
